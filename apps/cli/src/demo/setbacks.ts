import { type Day, formatDay, spelledDay } from '#domain/calendar';
import type { Customer } from '#domain/records';
import type { InvoiceRow } from './customer-story';
import { type History, type HistoryOptions, traitsOf, TRIAL_DAYS } from './history';
import { Random } from './random';

const LEADS_PER_CUSTOMER = 0.8;
const WORKSHOP_CENTS = [15_000, 25_000, 49_000] as const;
const DAYS_TO_WRITE_OFF = 21;

/** What goes wrong beside a history: leads who never pay, failed payments and refunds. None of it moves MRR. */
export function generateSetbacks(
  history: History,
  options: HistoryOptions,
): Pick<History, 'customers' | 'invoices'> {
  // The history's own seeds are positive.
  const randomFor = (number: number): Random => new Random(-(options.seed ?? 1) * 1_000_003 - number);
  const leadCount = Math.round(options.customers * LEADS_PER_CUSTOMER);
  return {
    customers: Array.from({ length: leadCount }, (_, place) =>
      lostLead(place + 1, randomFor(place), options),
    ),
    invoices: history.customers.flatMap(({ id, trial_end_date }, place) =>
      id && trial_end_date
        ? workshopOf(id, spelledDay(trial_end_date), randomFor(leadCount + place), options.lastSignup)
        : [],
    ),
  };
}

function lostLead(
  number: number,
  random: Random,
  { firstSignup, lastSignup }: HistoryOptions,
): Partial<Customer> {
  const created = firstSignup + random.below(lastSignup - firstSignup + 1);
  return {
    id: `l${String(number).padStart(5, '0')}`,
    name: `Demo lead ${number}`,
    email: `hello@lead${number}.example`,
    created_date: formatDay(created),
    ...traitsOf(random),
    ...(random.chance(0.6) && {
      trial_started: formatDay(created),
      trial_end_date: formatDay(created + TRIAL_DAYS),
    }),
  };
}

/** A one-time sale and its fate as of `lastDay`, which is fixed so that a row never changes once it is imported. */
function workshopOf(customerId: string, firstPaid: Day, random: Random, lastDay: Day): InvoiceRow[] {
  const day = firstPaid + random.below(30);
  if (!random.chance(0.4) || day > lastDay) return [];
  const sale: InvoiceRow = {
    id: `in_${customerId}_workshop`,
    customer_id: customerId,
    type: 'one-time',
    description: 'Onboarding workshop',
    date: formatDay(day),
    amount_cents: random.pick(WORKSHOP_CENTS),
    currency: 'usd',
  };
  const later = day + 2 + random.below(9);
  if (random.chance(0.35)) {
    const failed = { ...sale, failed_date: sale.date, attempt_count: 2 + random.below(3) };
    if (random.chance(0.6) && later <= lastDay) return [{ ...failed, paid_date: formatDay(later) }];
    return [{ ...failed, status: day + DAYS_TO_WRITE_OFF <= lastDay ? 'uncollectible' : 'failed' }];
  }
  if (!random.chance(0.2) || later > lastDay) return [sale];
  return [
    sale,
    {
      ...sale,
      id: `re_${customerId}_workshop`,
      type: 'refund',
      date: formatDay(later),
      refunded_invoice_id: sale.id,
    },
  ];
}
