import { Readable } from 'node:stream';
import { Controller, Get, Param, Post, Query, Req, Res, StreamableFile } from '@nestjs/common';
import {
  ApiAcceptedResponse,
  ApiBody,
  ApiConsumes,
  ApiOkResponse,
  ApiOperation,
  ApiQuery,
  ApiTags,
} from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import { Answers, forbidden, invalidRequest, notFound } from '#platform/http';
import { DataSourcesService } from '../data-sources/data-sources.service';
import { UPLOAD_ROUTE } from './unbuffered-body';
import { UploadReceiver } from './upload-receiver';
import { UploadStore } from './upload-store';
import { readUploadQuery, UploadQuery, UploadView } from './uploads.dto';

/** A gateway runs these itself, since forwarding would hold a whole file in memory. They only store and fetch bytes. */
@ApiTags('Connectors')
@Controller(UPLOAD_ROUTE)
export class UploadsController {
  constructor(
    private readonly receiver: UploadReceiver,
    private readonly store: UploadStore,
    private readonly sources: DataSourcesService,
  ) {}

  @Post()
  @Action('invoices.write')
  @Answers('Import a CSV, XLSX or JSON file, which is the body', UploadView)
  @ApiAcceptedResponse({ type: UploadView, description: 'It is still running' })
  @ApiConsumes('application/octet-stream')
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  @ApiQuery({ type: UploadQuery })
  async upload(
    @WorkspaceId() workspaceId: string,
    @Who() { permissions }: Caller,
    @Param('id') reference: string,
    @Query() query: unknown,
    @Req() { raw }: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<UploadView> {
    const lacking = (['customers.write', 'plans.write'] as const).find((action) => !permissions.has(action));
    if (lacking) throw forbidden(`A file also brings customers and plans, so an upload needs ${lacking}`);
    if (/^multipart\//i.test(String(raw.headers['x-sent-content-type'])))
      throw invalidRequest('Send the file itself as the body, not a form: curl --data-binary @file');
    try {
      const view = await this.receiver.receive(
        workspaceId,
        reference,
        readUploadQuery(query as Record<string, unknown>),
        raw,
      );
      if (view.phase === 'enqueueing' || view.phase === 'processing') void reply.status(202);
      return view;
    } finally {
      // Some clients read no answer until they have sent everything.
      raw.resume();
    }
  }

  @Get()
  @Action('data_sources.read')
  @Answers("The data source's last upload", UploadView)
  async get(@WorkspaceId() workspaceId: string, @Param('id') reference: string): Promise<UploadView> {
    const { id: sourceId } = await this.sources.get(workspaceId, reference);
    const upload = await this.store.load({ workspaceId, sourceId });
    if (!upload) throw notFound('The data source has had no upload in the last seven days');
    return upload.view;
  }

  @Get('rejected.csv')
  @Action('exports.create')
  @ApiOperation({ summary: "The last upload's rejected rows with their reasons, to mend and upload again" })
  @ApiOkResponse({ content: { 'text/csv': { schema: { type: 'string' } } } })
  async rejected(
    @WorkspaceId() workspaceId: string,
    @Param('id') reference: string,
  ): Promise<StreamableFile> {
    const { id: uploadId, data_source: sourceId, rejected } = await this.get(workspaceId, reference);
    if (rejected === 0) throw notFound('The last upload has no rejected rows');
    const parts = this.store.parts({ workspaceId, sourceId, uploadId }, 'rejected');
    return new StreamableFile(Readable.from(parts, { objectMode: false }), {
      type: 'text/csv; charset=utf-8',
      disposition: 'attachment; filename="rejected.csv"',
    });
  }
}
