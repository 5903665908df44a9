import { formatInstant } from '#domain/calendar';
import { compareText, groupBy } from '#domain/collections';
import { Amount, Choice, Count, Field, Nested, NULLABLE, OPTIONAL, Ratio, Text } from '#platform/http';
import { percentage } from '#domain/metrics';
import { exactAmount, formatMinorUnits } from '#domain/money';
import { fieldTypes } from '#domain/records';
import { defineReport } from '../../engine/define-report';
import { pastMovements } from '../../mrr/listed-movements';
import { ReportEnvelope } from '../../engine/report-context';
import { ReportQuery } from '../../engine/report-query';
import { isCancellationLoss } from '../../mrr/scheduled-churn';

const MAX_SUMMARISED = 10;

class ReasonsQuery extends ReportQuery {
  @Field(fieldTypes.flag, 'Has no effect: the summary is always made afresh') regenerate?: boolean;
}

class ChurnReason {
  @Text('As imported; null for those who gave none', NULLABLE) reason!: string | null;
  @Count('Cancellations') count!: number;
  @Ratio('As a percentage of all cancellations') percent!: number | null;
  @Amount('The MRR lost; negative') mrr!: number;
}

class ChurnReasons extends ReportEnvelope {
  @Text('Markdown, made by counting the reasons and not by a language model', NULLABLE) summary!:
    string | null;
  @Choice(['no_comments'], 'Why there is no summary', OPTIONAL) reason?: string;
  @Nested([ChurnReason], 'The largest loss first') reasons!: ChurnReason[];
  @Count('Cancellations that gave a reason') comment_count!: number;
  @Text('How many took effect, as text') total_cancellations!: string;
  @Text('Now') generated_at!: string;
}

export const churnReasonsSummary = defineReport({
  name: 'churn-reasons-summary',
  summary: 'The reasons given for the cancellations that took effect, and the MRR lost to each',
  query: ReasonsQuery,
  body: ChurnReasons,
  async run(context) {
    const losses = (await pastMovements(context, context.days))
      .map(({ flow }) => flow)
      .filter(isCancellationLoss);
    const reasons = [
      ...groupBy(losses, ({ lines }) => lines.find(({ reason }) => reason !== undefined)?.reason ?? null),
    ]
      .map(([reason, flows]) => ({
        reason,
        count: flows.length,
        percent: percentage(flows.length, losses.length),
        mrr: flows.reduce((sum, { value }) => exactAmount(sum + value, 'Lost MRR'), 0),
      }))
      .sort((a, b) => a.mrr - b.mrr || compareText(a.reason ?? '', b.reason ?? ''));
    const given = reasons.filter(({ reason }) => reason !== null);
    return {
      ...(given.length === 0
        ? { summary: null, reason: 'no_comments' }
        : { summary: markdownOf(given, context.money.currency) }),
      reasons,
      comment_count: given.reduce((sum, { count }) => sum + count, 0),
      total_cancellations: String(losses.length),
      generated_at: formatInstant(context.now),
    };
  },
  csvRows: ({ reasons }) => reasons,
});

function markdownOf(reasons: ChurnReason[], currency: string): string {
  // Customers write these, and they must stay text.
  const escaped = (text: string): string => text.replace(/\s+/g, ' ').replace(/[!-/:-@[-`{-~]/g, '\\$&');
  const lines = reasons
    .slice(0, MAX_SUMMARISED)
    .map(
      ({ reason, count, mrr }) =>
        `- ${escaped(reason ?? '')}: ${count} (${formatMinorUnits(-mrr, currency)} ${currency.toUpperCase()} of MRR)`,
    );
  const more =
    reasons.length > MAX_SUMMARISED ? [`- and ${reasons.length - MAX_SUMMARISED} other reasons`] : [];
  return ['Cancellations by reason, the largest loss first:', '', ...lines, ...more].join('\n');
}
