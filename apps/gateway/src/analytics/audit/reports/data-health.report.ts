import { monthNumberOf } from '#domain/calendar';
import { compareText, groupBy } from '#domain/collections';
import { type CustomerFinding, FINDING_KINDS, type FindingKind, missingRates } from '#domain/data-health';
import {
  Amount,
  Choice,
  Count,
  Field,
  Nested,
  NULLABLE,
  type Page,
  PageOf,
  pageOffset,
  pageSize,
  Text,
  Texts,
} from '#platform/http';
import { fieldTypes } from '#domain/records';
import { namesOf } from '../differences';
import { MonthEnds } from '../month-ends';
import { type CachedFindings, FindingsReducer } from '../findings-reducer';
import { defineReport } from '../../engine/define-report';
import { type ReportContext, ReportEnvelope } from '../../engine/report-context';
import { PlainQuery } from '../../engine/report-query';
import { detailPage } from '../../engine/shapes';

const KINDS = Object.keys(FINDING_KINDS) as FindingKind[];

type Found = CustomerFinding & { sourceId?: string };

class DataHealthQuery extends PlainQuery {
  @Field(fieldTypes.keyOf(FINDING_KINDS), 'Only this kind') kind?: FindingKind;
  @Field(fieldTypes.identifier, "Only this customer's") customer?: string;
  @Field(pageSize, 'Rows in a page') limit?: number;
  @Field(pageOffset, 'Rows to skip') offset: number = 0;
}

class LikelyMistake {
  @Choice(KINDS, 'What kind it is') kind!: string;
  @Text('What was found, and what it does') description!: string;
  @Text("The customer's id", NULLABLE) customer_id!: string | null;
  @Text("The customer's name", NULLABLE) customer_name!: string | null;
  @Text("The customer's data source", NULLABLE) data_source!: string | null;
  @Texts('The lines concerned; at most 20') invoice_ids!: string[];
  @Text('The currency billed') currency!: string;
  @Amount('By how much MRR is or was off if it is a mistake or the wrong guess, in `currency`')
  mrr_at_stake!: number;
  @Amount("The same in the answer's currency at today's rate; 0 with no rate")
  mrr_at_stake_base_currency!: number;
  @Text('How to settle it') remedy!: string;
}

class MistakesOfAKind {
  @Choice(KINDS, 'The kind') kind!: string;
  @Count('How many were found') count!: number;
  @Amount('Their MRR at stake') mrr_at_stake!: number;
}

class DataHealth extends ReportEnvelope {
  @Nested(PageOf(LikelyMistake), 'The largest first') result!: Page<LikelyMistake>;
  @Nested([MistakesOfAKind], 'Of all pages') summary!: MistakesOfAKind[];
}

export const dataHealth = defineReport({
  name: 'data-health',
  summary: 'Likely mistakes in the data and the guesses that the rules took, with the MRR at stake',
  query: DataHealthQuery,
  body: DataHealth,
  async run(context, query) {
    const { money, today } = context;
    const found = (await findAll(context))
      .filter(
        ({ kind, customerId }) =>
          kind === (query.kind ?? kind) && customerId === (query.customer ?? customerId),
      )
      .map((finding) => ({
        ...finding,
        value: money.convert(finding.mrrAtStake, finding.currency, today),
        rank: finding.kind === 'missing_rate' ? 0 : 1,
      }))
      .sort((a, b) => a.rank - b.rank || b.value - a.value || compareText(orderOf(a), orderOf(b)));
    const page = detailPage(found, query);
    const names = await namesOf(
      context,
      page.list.map(({ sourceId = '', customerId }) => ({
        data_source: sourceId,
        customer_id: customerId ?? '',
      })),
    );
    const list = page.list.map(
      ({ kind, description, customerId, sourceId, invoiceIds, currency, mrrAtStake, value }) => ({
        kind,
        description,
        customer_id: customerId,
        customer_name: names.get(`${sourceId}${customerId}`) ?? null,
        data_source: sourceId ?? null,
        invoice_ids: invoiceIds,
        currency,
        mrr_at_stake: mrrAtStake,
        mrr_at_stake_base_currency: value,
        remedy: FINDING_KINDS[kind].remedy,
      }),
    );
    const summary = [...groupBy(found, ({ kind }) => kind)].map(([kind, all]) => ({
      kind,
      count: all.length,
      mrr_at_stake: all.reduce((sum, { value }) => sum + value, 0),
    }));
    return { result: { ...page, list }, summary };
  },
});

const orderOf = ({ customerId, sourceId, kind, currency }: Found): string =>
  [customerId, sourceId, kind, currency].join(' ');

async function findAll(context: ReportContext): Promise<Found[]> {
  const { cached } = await context.caches.read<CachedFindings, FindingsReducer>(
    context,
    'health',
    () => new FindingsReducer(context),
  );
  const levels = (await MonthEnds.stored(context.tx)).at(monthNumberOf(context.today));
  const billed = await context.tx.rows<{ currency: string }>(
    `SELECT currency FROM period_tallies WHERE "interval" = 'year' GROUP BY 1 HAVING sum("new" + expansion + reactivation) > 0 ORDER BY 1`,
  );
  return [
    ...cached.flat().flatMap((ledger) => ledger?.findings ?? []),
    ...(await doubledCustomers(context)),
    ...missingRates(
      billed.map(({ currency }) => [currency, levels.get(currency) ?? 0]),
      context.money,
    ),
  ];
}

/** Those who pay in two data sources under one email, as after a move between billing systems. */
async function doubledCustomers({ tx }: ReportContext): Promise<Found[]> {
  const rows = await tx.rows<{
    source_id: string;
    id: string;
    other_id: string;
    currency: string;
    mrr: number;
  }>(
    `SELECT source_id, id, other_id, key AS currency, value::bigint AS mrr FROM (
       SELECT source_id, id, mrr, first_value(id) OVER same AS other_id, first_value(source_id) OVER same AS other_source
       FROM report_customers WHERE email IS NOT NULL AND mrr <> '{}' AND (SELECT count(*) FROM data_sources) > 1
       WINDOW same AS (PARTITION BY lower(email) ORDER BY paid_started DESC, source_id, id)
     ) paying, jsonb_each_text(mrr) WHERE source_id <> other_source`,
  );
  return rows.map(({ source_id, id, other_id, currency, mrr }) => ({
    kind: 'duplicate',
    description: `${other_id} in another data source has the same email, and is paying too. If they are one customer, merge them`,
    invoiceIds: [],
    customerId: id,
    sourceId: source_id,
    currency,
    mrrAtStake: mrr,
  }));
}
