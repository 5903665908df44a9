import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import {
  Answers,
  Done,
  done,
  Field,
  PageOf,
  PageQuery,
  pageWithin,
  REQUIRED,
  requestTypes,
  ResultOf,
} from '#platform/http';
import { ClosedMonth, ClosedMonths } from './closed-months';

class MonthToClose {
  @Field(requestTypes.month, 'A month that has ended, as YYYY-MM', REQUIRED) month!: number;
}

@ApiTags('Audit')
@Controller('closed-months')
export class ClosedMonthsController {
  constructor(private readonly months: ClosedMonths) {}

  @Get()
  @Action('reports.read')
  @Answers(
    'List the closed months, latest first, with a notice on each that has changed',
    ResultOf(PageOf(ClosedMonth)),
  )
  async list(@WorkspaceId() workspaceId: string, @Query() query: PageQuery) {
    return { result: pageWithin(await this.months.list(workspaceId), query) };
  }

  @Post()
  @Action('closed_months.write')
  @Answers('Mark a month as closed, or accept the changed figure of one that is', ClosedMonth, 201)
  close(@WorkspaceId() workspaceId: string, @Who() { actor }: Caller, @Body() { month }: MonthToClose) {
    return this.months.close(workspaceId, month, actor);
  }

  @Delete(':month')
  @Action('closed_months.write')
  @Answers('Reopen a month', Done)
  async reopen(@WorkspaceId() workspaceId: string, @Param('month') month: string): Promise<Done> {
    await this.months.reopen(workspaceId, month);
    return done('The month is open again');
  }
}
