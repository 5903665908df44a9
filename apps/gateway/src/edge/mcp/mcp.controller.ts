import { Controller, Delete, Get, Post, Req, Res } from '@nestjs/common';
import { ApiBody, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Action } from '#platform/access';
import type { ApiDocument } from '#platform/api-shapes';
import { ApiError } from '#platform/http';
import { OpenApi } from '../openapi/openapi';

const MESSAGE = { schema: { description: 'JSON-RPC, as the Model Context Protocol specifies' } };

const noSessions = (): ApiError =>
  new ApiError(405, 'method_not_allowed', 'This MCP server keeps no sessions or streams: use POST', {
    allow: 'POST',
  });

@ApiTags('MCP')
@Controller('mcp')
@Action('mcp.connect', { isLogged: false })
export class McpController {
  constructor(private readonly openApi: OpenApi) {}

  @Post()
  @ApiOperation({ summary: 'The Model Context Protocol, over stateless streamable HTTP' })
  @ApiBody(MESSAGE)
  @ApiOkResponse(MESSAGE)
  async post(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    // Loaded on first use, which spares most servers its start-up time and memory.
    const { answerMcp } = await import('./mcp-server.js');
    const response = await answerMcp(request, this.openApi.document as unknown as ApiDocument);
    await reply
      .status(response.status)
      .headers(Object.fromEntries(response.headers))
      .send(await response.text());
  }

  @Get()
  @ApiOperation({ summary: 'Answers 405: there is no stream to listen to' })
  get(): never {
    throw noSessions();
  }

  @Delete()
  @ApiOperation({ summary: 'Answers 405: there is no session to end' })
  delete(): never {
    throw noSessions();
  }
}
