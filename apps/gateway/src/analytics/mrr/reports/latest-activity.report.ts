import { type Day, formatDay } from '#domain/calendar';
import { compareText } from '#domain/collections';
import { Amount, Choice, Field, Flag, Nested, NULLABLE, Text } from '#platform/http';
import { MOVEMENT_TYPES, SUBTYPE_DETAILS, SUBTYPES } from '#domain/mrr';
import { fieldTypes } from '#domain/records';
import { failedPayments } from '../../cash/failures';
import { defineReport } from '../../engine/define-report';
import { pastMovements, scheduledMovements } from '../listed-movements';
import type { Listed } from '../movement-list';
import { type ReportContext, ReportEnvelope } from '../../engine/report-context';
import { ReportQuery } from '../../engine/report-query';
import { isCancellationLoss } from '../scheduled-churn';

const SOURCES = ['movement', 'failed_payment', 'scheduled'] as const;
const onOrOff = fieldTypes.oneOf(['1', '0'], { true: '1', false: '0' });

class ActivityQuery extends ReportQuery {
  @Field(fieldTypes.wholeNumber(1, 100), 'The most rows; 30 by default') limit: number = 30;
  @Field(fieldTypes.wholeNumber(1, 365), 'How many days to look back, unless `date` is given; 30 by default')
  days: number = 30;
  @Field(onOrOff, 'Whether to include failed payments; 1 by default') include_failed: string = '1';
  @Field(onOrOff, 'Whether to include cancellations that are yet to take effect; 0 by default')
  include_scheduled: string = '0';
}

class Activity {
  @Choice(SOURCES, 'What kind of event it is') source!: (typeof SOURCES)[number];
  @Choice([...MOVEMENT_TYPES, 'failed_payment'], 'What happened') type!: string;
  @Choice(SUBTYPES, "A movement's finer kind", NULLABLE) subtype!: string | null;
  @Text('The day on which it happened, or a cancellation was requested') date!: string;
  @Text('The day on which it takes effect') effective_date!: string;
  @Text('The day of a failed payment', NULLABLE) overdue_date!: string | null;
  @Text("The customer's id") customer_id!: string;
  @Text("The customer's name", NULLABLE) customer_name!: string | null;
  @Text("The customer's email", NULLABLE) customer_email!: string | null;
  @Amount('The change of MRR, or the failed amount, in `currency`') amount!: number;
  @Text('The currency billed') currency!: string;
  @Amount("The same in the answer's currency") amount_base_currency!: number;
  @Choice(SUBTYPE_DETAILS, 'What changed, more finely than the subtype says', NULLABLE) subtype_detail!:
    string | null;
}

class ActivityFeed extends ReportEnvelope {
  @Nested([Activity], 'Newest first') result!: Activity[];
  @Flag('Whether the limit left older events out') has_more!: boolean;
}

export const latestActivity = defineReport({
  name: 'latest-activity',
  summary: 'Recent movements, failed payments and scheduled cancellations in one feed',
  query: ActivityQuery,
  body: ActivityFeed,
  async run(context, query) {
    const { today, selection } = context;
    const days = query.date ? context.days : { first: today - query.days, last: today };
    const feed = (await pastMovements(context, days)).map((listed) =>
      movementActivity('movement', listed.flow.day, listed),
    );
    for (const listed of query.include_scheduled === '1' ? await scheduledMovements(context) : []) {
      if (isCancellationLoss(listed.flow))
        feed.push(movementActivity('scheduled', Math.min(listed.flow.knownDay ?? today, today), listed));
    }
    // A filter on kinds of movement lets no payment through.
    const withFailures = query.include_failed === '1' && selection.namesOf('movement').length === 0;
    const all = feed
      .concat(withFailures ? await failureActivities(context, days) : [])
      .sort(
        (a, b) =>
          compareText(b.date, a.date) ||
          compareText(a.customer_id, b.customer_id) ||
          compareText(a.source, b.source) ||
          a.amount - b.amount,
      );
    return { result: all.slice(0, query.limit), has_more: all.length > query.limit };
  },
});

function movementActivity(source: Activity['source'], day: Day, { customer, flow }: Listed): Activity {
  return {
    source,
    type: flow.type,
    subtype: flow.subtype,
    date: formatDay(day),
    effective_date: formatDay(flow.day),
    overdue_date: null,
    customer_id: customer.id,
    customer_name: customer.name,
    customer_email: customer.email,
    amount: flow.mrrChange,
    currency: flow.currency,
    amount_base_currency: flow.value,
    subtype_detail: flow.subtypeDetail,
  };
}

async function failureActivities(context: ReportContext, days: ReportContext['days']): Promise<Activity[]> {
  return (await failedPayments(context, days)).map(
    ({ day, customerId, name, email, amount, currency, value }) => ({
      source: 'failed_payment',
      type: 'failed_payment',
      subtype: null,
      date: formatDay(day),
      effective_date: formatDay(day),
      overdue_date: formatDay(day),
      customer_id: customerId,
      customer_name: name,
      customer_email: email,
      amount,
      currency,
      amount_base_currency: value,
      subtype_detail: null,
    }),
  );
}
