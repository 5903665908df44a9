import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, Field, ReadQuery } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { Explainer } from './explainer';
import { CustomerExplanation } from './explanation.dto';

class ExplainQuery extends ReadQuery {
  @Field(fieldTypes.identifier, "The data source's id, where several have this customer") source?: string;
}

@ApiTags('Audit')
@Controller('customers')
export class ExplainController {
  constructor(private readonly explainer: Explainer) {}

  @Get(':id/explain')
  @Action('customers.read')
  @Answers(
    "Why each of a customer's movements is what it is, and why other lines moved nothing",
    CustomerExplanation,
  )
  explain(
    @WorkspaceId() workspaceId: string,
    @Param('id') id: string,
    @Query() { source }: ExplainQuery,
  ): Promise<CustomerExplanation> {
    return this.explainer.explain(workspaceId, id, source);
  }
}
