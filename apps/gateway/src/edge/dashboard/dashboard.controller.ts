import { Controller, Get, Param, Res, StreamableFile } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Public } from '#platform/access';
import { authFormPage, dashboardAsset, dashboardPage } from './dashboard-files';

/** The dashboard's files hold no data, so anyone may have them. */
@ApiExcludeController()
@Public()
@Controller()
export class DashboardController {
  @Get(['', 'app', 'app/*'])
  page(): Promise<StreamableFile> {
    return dashboardPage();
  }

  @Get('auth/:form')
  authPage(@Param('form') form: string): Promise<StreamableFile> {
    return authFormPage(form);
  }

  @Get('assets/:name')
  async asset(
    @Param('name') name: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<StreamableFile> {
    const { file, headers } = await dashboardAsset(name, reply.request.headers['accept-encoding']);
    void reply.headers(headers);
    return file;
  }
}
