import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import { Answers, PageOf, ResultOf } from '#platform/http';
import { CorrectionsQuery, CorrectionView, NewCorrection, UndoQuery } from './corrections.dto';
import { StoredCorrections } from './stored-corrections';

@ApiTags('Audit')
@Controller('corrections')
export class CorrectionsController {
  constructor(private readonly corrections: StoredCorrections) {}

  @Get()
  @Action('corrections.read')
  @Answers('List corrections, newest first', ResultOf(PageOf(CorrectionView)))
  list(@WorkspaceId() workspaceId: string, @Query() query: CorrectionsQuery) {
    return this.corrections.list(workspaceId, query);
  }

  @Get(':id')
  @Action('corrections.read')
  @Answers('Get a correction', CorrectionView)
  get(@WorkspaceId() workspaceId: string, @Param('id') id: string): Promise<CorrectionView> {
    return this.corrections.get(workspaceId, id);
  }

  @Post()
  @Action('corrections.write')
  @Answers(
    "Merge two customers, exclude a customer or an invoice, or set a subscription's MRR",
    CorrectionView,
    201,
  )
  make(
    @WorkspaceId() workspaceId: string,
    @Who() { actor }: Caller,
    @Body() asked: NewCorrection,
  ): Promise<CorrectionView> {
    return this.corrections.make(workspaceId, actor, asked);
  }

  @Delete(':id')
  @Action('corrections.write')
  @Answers('Undo a correction. It stays in the list', CorrectionView)
  undo(
    @WorkspaceId() workspaceId: string,
    @Who() { actor }: Caller,
    @Param('id') id: string,
    @Query() { reason }: UndoQuery,
  ): Promise<CorrectionView> {
    return this.corrections.undo(workspaceId, actor, id, reason);
  }
}
