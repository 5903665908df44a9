// Events in words, for mail and chats.
import { formatMoney } from '#domain/money';
import { MOVEMENT_TYPES } from '#domain/mrr';
import type { EventData, EventType, Notice, OutboundEvent } from '#platform/outbox';

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

function signed(minorUnits: number, currency: string): string {
  return `${minorUnits < 0 ? '-' : '+'}${formatMoney(Math.abs(minorUnits), currency)}`;
}

function movement(data: EventData<'movement.new'>): Notice {
  const { type, currency, mrr_change, mrr_after, date } = data;
  const customer = data.customer_name ?? data.customer_email ?? data.customer_id;
  return {
    title: `${type === 'new' ? 'New customer' : capitalised(type)}: ${customer}, ${signed(mrr_change, currency)} MRR`,
    lines: [`Their MRR is ${formatMoney(mrr_after, currency)} from ${date}.`],
  };
}

function digest(data: EventData<'digest'>): Notice {
  const { frequency, first_day, last_day, currency, total_mrr, total_customers, mrr_diff } = data;
  return {
    title: `${capitalised(frequency)} digest: MRR ${formatMoney(total_mrr, currency)} (${signed(mrr_diff, currency)})`,
    lines: [
      first_day === last_day ? first_day : `${first_day} to ${last_day}`,
      ...MOVEMENT_TYPES.map((type) => `${capitalised(type)}: ${signed(data[type], currency)}`),
      `Paying customers: ${total_customers}`,
      ...data.warnings,
    ],
  };
}

const WORDING: { [Type in EventType]?: (data: EventData<Type>) => Notice } = {
  'movement.new': movement,
  'movement.expansion': movement,
  'movement.contraction': movement,
  'movement.churn': movement,
  'movement.reactivation': movement,
  digest,
  'churn.scheduled': ({ customer_id, takes_effect, cancel_reason }) => ({
    title: `Cancellation ahead: ${customer_id}`,
    lines: [
      `It takes effect on ${takes_effect.slice(0, 10)}.`,
      ...(cancel_reason ? [`Reason: ${cancel_reason}`] : []),
    ],
  }),
  failed_payment: ({ id, invoice_number, customer_id, amount_cents, currency }) => ({
    title: `Failed payment: ${customer_id}, ${formatMoney(amount_cents, currency)}`,
    lines: [`Invoice ${invoice_number ?? id}`],
  }),
  'alert.churn': ({ month, percent, threshold }) => ({
    title: `Customer churn in ${month} has reached ${percent}%`,
    lines: [
      `That is the share of the month's opening customers who no longer pay. The threshold is ${threshold}%.`,
    ],
  }),
  'alert.mrr_drop': ({ month, percent, threshold }) => ({
    title: `MRR has dropped by ${percent}% in ${month}`,
    lines: [
      `That is against the start of the month, leaving out exchange rates. The threshold is ${threshold}%.`,
    ],
  }),
};

export function noticeOf({ type, data }: OutboundEvent): Notice {
  const word = WORDING[type] as ((data: object) => Notice) | undefined;
  return word?.(data) ?? { title: type, lines: [] };
}
