import { Controller, Get, Header, Param, StreamableFile } from '@nestjs/common';
import { ApiExcludeController, type OpenAPIObject } from '@nestjs/swagger';
import { Public } from '#platform/access';
import { OpenApi } from './openapi';
import { PAGE, START_SCRIPT, swaggerAsset } from './swagger-ui';

@ApiExcludeController()
@Public()
@Controller()
export class DocsController {
  constructor(private readonly openApi: OpenApi) {}

  @Get('openapi.json')
  document(): OpenAPIObject {
    return this.openApi.document;
  }

  @Get('docs')
  @Header('content-type', 'text/html; charset=utf-8')
  page(): string {
    return PAGE;
  }

  @Get('docs/start.js')
  @Header('content-type', 'text/javascript; charset=utf-8')
  startScript(): string {
    return START_SCRIPT;
  }

  @Get('docs/:asset')
  asset(@Param('asset') name: string): Promise<StreamableFile> {
    return swaggerAsset(name);
  }
}
