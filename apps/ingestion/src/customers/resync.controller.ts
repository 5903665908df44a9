import { Controller, HttpCode, Param, Post, Query } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { askingVendor } from '#platform/vendor-calls';
import { Choice } from '#platform/http';
import { LogWriter, type Write } from '#platform/log';
import { followsChanges } from '../connectors/connection';
import { Links } from '../connectors/links';
import { Refetcher } from '../connectors/refetcher';
import { invoiceKind } from '../invoices/invoice-kind';
import type { Identified, RecordKind } from '../records/record-kind';
import { SourceQuery } from '../records/records.dto';
import { RecordsService } from '../records/records.service';
import { customerKind } from './customer-kind';

const INITIATED = 'Resync initiated';

class Resync {
  @Choice([INITIATED], 'A read with `consistent=true` waits for the result') message!: string;
}

@ApiTags('Import')
@Controller('customers')
export class ResyncController {
  constructor(
    private readonly records: RecordsService,
    private readonly log: LogWriter,
    private readonly links: Links,
    private readonly refetcher: Refetcher,
  ) {}

  @Post(':id/resync')
  @Action('customers.write')
  @HttpCode(200)
  @ApiOperation({
    summary: 'Fetch a customer again if their data source is connected, and work their figures out again',
  })
  @ApiOkResponse({ type: Resync })
  async resync(
    @WorkspaceId() workspaceId: string,
    @Param('id') id: string,
    @Query() query: SourceQuery,
  ): Promise<Resync> {
    const address = { id, source: query.source ?? query.data_source };
    const found = (await this.records.get(workspaceId, customerKind, address)) as { source_id: string };
    const source = { workspaceId, sourceId: found.source_id };
    const connection = await this.links.load(source);
    if (followsChanges(connection))
      await askingVendor(this.refetcher.refetch(source, connection, { kind: 'customer', id }));
    // The records are read again within the write's turn, so that no event brings an older version back.
    await this.log.write(workspaceId, async (write) => {
      await emitAgain(write, customerKind, found.source_id, 'id', id);
      await emitAgain(write, invoiceKind, found.source_id, 'customer_id', id);
    });
    return { message: INITIATED };
  }
}

async function emitAgain<R extends Identified>(
  write: Write,
  kind: RecordKind<R>,
  sourceId: string,
  customerColumn: 'id' | 'customer_id',
  customerId: string,
): Promise<void> {
  const rows = write.tx.stream<{ text: string }>(
    `SELECT record AS text FROM ${kind.table.name} WHERE ${customerColumn} = $2 AND source_id = $1`,
    [sourceId, customerId],
  );
  for await (const { text } of rows)
    kind.saved(write, sourceId, { record: kind.decode(text), text }, undefined);
}
