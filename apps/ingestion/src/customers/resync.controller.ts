import { Controller, HttpCode, Param, Post, Query } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Choice } from '#platform/http';
import { SourceQuery } from '../records/records.dto';
import { addressOf } from '../records/records.service';
import { Resyncer } from './resyncer';

const INITIATED = 'Resync initiated';

class Resync {
  @Choice([INITIATED], 'A read with `consistent=true` waits for the result') message!: string;
}

@ApiTags('Import')
@Controller('customers')
export class ResyncController {
  constructor(private readonly resyncer: Resyncer) {}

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
    await this.resyncer.resync(workspaceId, addressOf(id, query));
    return { message: INITIATED };
  }
}
