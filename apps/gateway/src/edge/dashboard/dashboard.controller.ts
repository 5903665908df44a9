import { Controller, Get, Param, Res, StreamableFile } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Public } from '#platform/access';
import { notFound } from '#platform/http';
import { quoted } from '#domain/records';
import { encodingFor, readAsset, readBuilt } from './built-files';

const AUTH_FORMS = new Set(['sign-in', 'setup', 'accept-invitation', 'forgot-password', 'reset-password']);
/** No slash and no second dot, so a name cannot leave the folder. */
const ASSET_NAME = /^[\w-]{1,100}\.(\w{1,5})$/;
const ASSET_TYPES = new Map([
  ['js', 'text/javascript; charset=utf-8'],
  ['css', 'text/css; charset=utf-8'],
  ['svg', 'image/svg+xml'],
  ['woff2', 'font/woff2'],
]);

/** The dashboard's files hold no data, so anyone may have them. */
@ApiExcludeController()
@Public()
@Controller()
export class DashboardController {
  @Get(['', 'app', 'app/*'])
  async page(): Promise<StreamableFile> {
    const html = await readBuilt('index.html');
    if (!html) throw notFound('The dashboard has not been built: run "npm run build". The API is at /docs');
    return new StreamableFile(html, { type: 'text/html; charset=utf-8' });
  }

  @Get('auth/:form')
  authPage(@Param('form') form: string): Promise<StreamableFile> {
    if (!AUTH_FORMS.has(form)) throw notFound(`There is no page ${quoted(form)}`);
    return this.page();
  }

  @Get('assets/:name')
  async asset(
    @Param('name') name: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<StreamableFile> {
    const type = ASSET_TYPES.get(ASSET_NAME.exec(name)?.[1] ?? '');
    const encoding = encodingFor(reply.request.headers['accept-encoding']);
    const bytes = type && (await readAsset(name, encoding));
    if (!bytes) throw notFound(`There is no file ${quoted(name)}`);
    void reply.headers({
      'cache-control': 'public, max-age=31536000, immutable',
      vary: 'accept-encoding',
      ...(encoding !== 'identity' && { 'content-encoding': encoding }),
    });
    return new StreamableFile(bytes, { type });
  }
}
