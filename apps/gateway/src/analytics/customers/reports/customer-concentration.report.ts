import { ApiProperty } from '@nestjs/swagger';
import {
  Amount,
  Count,
  Field,
  MAX_PAGE_SIZE,
  Nested,
  NULLABLE,
  OPTIONAL,
  pageOffset,
  PagePosition,
  pageSize,
  Ratio,
  Text,
} from '#platform/http';
import {
  concentrationSummary,
  paretoCurve,
  type ParetoStep,
  type RevenueShare,
  topShares,
} from '#domain/metrics';
import { fieldTypes } from '#domain/records';
import { rankCustomers, RankedCustomer, rankedCustomerViews, searchRanking } from '../customer-ranking';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';
import { ReportQuery } from '../../engine/report-query';
import { detailPage } from '../../engine/shapes';

const NO_PAGE = { limit: 0, offset: 0, has_more: false, next_offset: null, list: [] };

class ConcentrationQuery extends ReportQuery {
  @Field(
    fieldTypes.identifier,
    'Part of a name, an email or an id. It narrows the list, and changes no rank or share',
  )
  q?: string;
  @Field(fieldTypes.oneOf(['pareto']), 'pareto leaves the list empty') chart?: string;
  @Field(
    fieldTypes.oneOf(['1', '0'], { true: '1', false: '0' }),
    '1 fills the list even with `chart`; 0 leaves it empty',
  )
  table?: string;
  @Field(fieldTypes.flag, 'Also those who are paused or in a free period, last and at zero')
  include_held: boolean = false;
  @Field(pageSize, `Rows in a page of the list; ${MAX_PAGE_SIZE} by default, and all of them in CSV`)
  limit?: number;
  @Field(pageOffset, 'Rows to skip') offset: number = 0;
}

class ParetoPoint implements ParetoStep {
  @ApiProperty({
    oneOf: [{ type: 'integer' }, { type: 'string' }],
    description: '1 to 10, or a group such as 11-20',
  })
  rank!: number | string;
  @Text("A single customer's id", OPTIONAL) id?: string;
  @Text("A single customer's name", { ...OPTIONAL, ...NULLABLE }) name?: string | null;
  @Count('The customers in a group', OPTIONAL) count?: number;
  @Amount("The customer's or the group's MRR") mrr!: number;
  @Amount('With all ranks above it') cumulative_mrr!: number;
  @Ratio('That as a percentage of the total') cumulative_pct!: number | null;
}

class ConcentrationShare implements RevenueShare {
  @Amount('Their MRR') mrr!: number;
  @Ratio('That as a percentage of the total') pct!: number | null;
  @Count('How many they are') count!: number;
}

class ConcentrationShares {
  @Nested(ConcentrationShare) top_1!: RevenueShare;
  @Nested(ConcentrationShare) top_5!: RevenueShare;
  @Nested(ConcentrationShare) top_10!: RevenueShare;
  @Nested(ConcentrationShare) top_20!: RevenueShare;
  @Nested(ConcentrationShare) top_100!: RevenueShare;
  @Nested(ConcentrationShare, 'All after the first 100') rest!: RevenueShare;
}

class ConcentrationSummary {
  @Amount('As in the MRR report') total_mrr!: number;
  @Count('Paying customers, and with `include_held` those held at zero') total_customers!: number;
  @Amount('Their mean MRR', NULLABLE) avg_mrr!: number | null;
  @Amount('Their median MRR', NULLABLE) median_mrr!: number | null;
}

class Concentration extends PagePosition {
  @Nested([ParetoPoint]) pareto!: ParetoStep[];
  @Nested(ConcentrationShares) concentration!: ConcentrationShares;
  @Nested(ConcentrationSummary) summary!: ConcentrationSummary;
  @Nested([RankedCustomer], 'Largest first; mrr is what was ranked') list!: RankedCustomer[];
}

class ConcentrationReport extends ReportEnvelope {
  @Nested(Concentration) result!: Concentration;
}

export const customerConcentration = defineReport({
  name: 'customer-concentration',
  summary: 'How much of MRR the largest customers make up, today or at the end of `date`',
  query: ConcentrationQuery,
  body: ConcentrationReport,
  async run(context, query) {
    context.selection.refuse('movement', 'customer concentration');
    const ranked = await rankCustomers(context, query.include_held);
    const summary = concentrationSummary(ranked);
    const overview = { pareto: paretoCurve(ranked), concentration: topShares(ranked), summary };
    const found = await searchRanking(context, ranked, query.q);
    const wantsList = query.table === undefined ? query.chart === undefined : query.table === '1';
    if (!wantsList) return { result: { ...overview, count: found.length, ...NO_PAGE } };
    const page = detailPage(found, query);
    const list = await rankedCustomerViews(context, page.list, summary.total_mrr);
    return { result: { ...overview, ...page, list } };
  },
  // Customers were found, yet there is no page of them: only the chart was asked for.
  csvRows: ({ result }) => (result.count > 0 && result.limit === NO_PAGE.limit ? result.pareto : result.list),
});
