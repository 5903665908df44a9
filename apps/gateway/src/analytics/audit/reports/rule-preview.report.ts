import { firstDayOfMonth, formatDay, monthNumberOf } from '#domain/calendar';
import { Amount, Count, Field, invalidRequest, Nested, NULLABLE, Text, withRuleFields } from '#platform/http';
import { changedSettings, fieldTypes, keyOf, REFUNDS_CONTRADICT, RULE_FIELD_NAMES } from '#domain/records';
import { compareWith, largestIn, monthName, namesOf, valuationDay } from '../differences';
import { basisAt } from '../../engine/look-back/basis';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';
import { PlainQuery } from '../../engine/report-query';

class RulePreviewQuery extends withRuleFields(PlainQuery) {
  @Field(
    fieldTypes.wholeNumber(0, 1_000),
    "How many of a month's customers are named, the largest first; 10 by default",
  )
  limit: number = 10;
}

class PreviewedCustomer {
  @Text("The customer's id") customer_id!: string;
  @Text("The customer's name", NULLABLE) customer_name!: string | null;
  @Text("The customer's data source") data_source!: string;
  @Amount('What the settings would add to their MRR') difference!: number;
}

class PreviewedMonth {
  @Text('As YYYY-MM') month!: string;
  @Text('Its first day') date!: string;
  @Amount('MRR at its end, or now, under the saved settings') before!: number;
  @Amount('The same under these') after!: number;
  @Amount('after less before') difference!: number;
  @Count('Customers whose MRR would differ') customers_changed!: number;
  @Nested([PreviewedCustomer], 'The largest of them') customers!: PreviewedCustomer[];
}

class RulePreview extends ReportEnvelope {
  @Nested([PreviewedMonth], 'Every month of the history') result!: PreviewedMonth[];
}

export const rulePreview = defineReport({
  name: 'rule-preview',
  summary: 'What other MRR settings would make of the history. Nothing is saved',
  refolds: true,
  query: RulePreviewQuery,
  body: RulePreview,
  async run(context, query) {
    const { tx, money, now, today } = context;
    const tried = RULE_FIELD_NAMES.flatMap((name) =>
      query[name] === undefined ? [] : [[name, query[name]] as const],
    );
    if (tried.length === 0) throw invalidRequest(`Name a setting to try: ${RULE_FIELD_NAMES.join(', ')}`);
    const basis = await basisAt(tx, Infinity, now);
    const settings = changedSettings(basis.settings, Object.fromEntries(tried));
    if (!settings) throw invalidRequest(REFUNDS_CONTRADICT);
    basis.settings = settings;
    const { stored, other, customers, months } = await compareWith(context, basis, monthNumberOf(today));
    const ranked = months.map((month) => ({ month, ...largestIn(context, customers, month, query.limit) }));
    const names = await namesOf(
      context,
      ranked.flatMap(({ largest }) => largest.map(({ customer }) => customer)),
    );
    const result = ranked.map(({ month, largest, count }): PreviewedMonth => {
      const day = valuationDay(context, month);
      const [before, after] = [
        money.convertAll(stored.at(month), day),
        money.convertAll(other.at(month), day),
      ];
      const named = largest.map(({ customer, value }) => ({
        customer_id: customer.customer_id,
        customer_name: names.get(keyOf(customer)) ?? null,
        data_source: customer.data_source,
        difference: 0 - value,
      }));
      return {
        month: monthName(month),
        date: formatDay(firstDayOfMonth(month)),
        before,
        after,
        difference: after - before,
        customers_changed: count,
        customers: named,
      };
    });
    return { result };
  },
  csvRows: ({ result }) => result.map((month) => ({ ...month, customers: undefined })),
});
