import { Controller, Get, Param, Post, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Public } from '#platform/access';
import { TakesFile } from '#platform/http';
import { PortalPages } from './portal-pages';

const Reply = () => Res({ passthrough: true });

/** Plain pages with no script. The link is the only credential, so there is no cookie for another site to ride on. */
@ApiExcludeController()
@Public()
@Controller('billing')
export class PortalController {
  constructor(private readonly pages: PortalPages) {}

  @Get()
  overview(@Reply() reply: FastifyReply) {
    return this.pages.overview(reply);
  }

  @Get(':document/:id')
  download(@Param('document') name: string, @Param('id') id: string, @Reply() reply: FastifyReply) {
    return this.pages.download(name, id, reply);
  }

  @Post(':deed')
  @TakesFile()
  submit(@Param('deed') deed: string, @Reply() reply: FastifyReply) {
    return this.pages.submit(deed, reply);
  }
}
