import { StreamableFile } from '@nestjs/common';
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

export async function dashboardPage(): Promise<StreamableFile> {
  const html = await readBuilt('index.html');
  if (!html) throw notFound('The dashboard has not been built: run "npm run build". The API is at /docs');
  return new StreamableFile(html, { type: 'text/html; charset=utf-8' });
}

export function authFormPage(form: string): Promise<StreamableFile> {
  if (!AUTH_FORMS.has(form)) throw notFound(`There is no page ${quoted(form)}`);
  return dashboardPage();
}

export async function dashboardAsset(
  name: string,
  acceptEncoding: string | undefined,
): Promise<{ file: StreamableFile; headers: Record<string, string> }> {
  const type = ASSET_TYPES.get(ASSET_NAME.exec(name)?.[1] ?? '');
  const encoding = encodingFor(acceptEncoding);
  const bytes = type && (await readAsset(name, encoding));
  if (!bytes) throw notFound(`There is no file ${quoted(name)}`);
  const headers = {
    'cache-control': 'public, max-age=31536000, immutable',
    vary: 'accept-encoding',
    ...(encoding !== 'identity' && { 'content-encoding': encoding }),
  };
  return { file: new StreamableFile(bytes, { type }), headers };
}
