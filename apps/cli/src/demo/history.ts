import { type Day, formatDay } from '#domain/calendar';
import { compareText } from '#domain/collections';
import type { Customer } from '#domain/records';
import { PLANS } from './catalog';
import { CustomerStory, type InvoiceRow } from './customer-story';
import { Random } from './random';

export interface HistoryOptions {
  customers: number;
  /** Customers sign up between these days. */
  firstSignup: Day;
  lastSignup: Day;
  /** Nothing after this day is told. */
  lastDay: Day;
  seed?: number;
}

export interface History {
  plans: object[];
  customers: Partial<Customer>[];
  /** In date order. */
  invoices: InvoiceRow[];
  /** The MRR that the stories intend, worked out without the MRR rules. Exact up to 45 days before the last day. */
  mrrAfter(day: Day): number;
}

const COUNTRIES = ['US', 'US', 'US', 'GB', 'DE', 'FR', 'CA', 'AU', 'SE', 'JP', 'BR'] as const;
const INDUSTRIES = ['software', 'retail', 'health', 'finance', 'education'] as const;
const CHANNELS = ['organic', 'ads', 'referral', 'partner'] as const;
export const TRIAL_DAYS = 14;

export function traitsOf(random: Random): Partial<Customer> {
  return {
    country: random.pick(COUNTRIES),
    custom_variables: { industry: random.pick(INDUSTRIES), channel: random.pick(CHANNELS) },
  };
}

/** An invented subscription business. The same options give the same history. */
export function generateHistory({
  customers: count,
  firstSignup,
  lastSignup,
  lastDay,
  seed = 1,
}: HistoryOptions): History {
  const customers: Partial<Customer>[] = [];
  const invoices: InvoiceRow[] = [];
  const mrrChanges: [Day, number][] = [];
  for (let number = 1; number <= count; number++) {
    const random = new Random(seed * 1_000_003 + number);
    const firstDay = firstSignup + random.below(lastSignup - firstSignup + 1);
    const { country, custom_variables } = traitsOf(random);
    const id = `c${String(number).padStart(5, '0')}`;
    customers.push({
      id,
      name: `Demo company ${number}`,
      email: `billing@company${number}.example`,
      country,
      created_date: formatDay(firstDay - TRIAL_DAYS),
      trial_started: formatDay(firstDay - TRIAL_DAYS),
      trial_end_date: formatDay(firstDay),
      custom_variables,
    });
    const story = new CustomerStory(id, random, firstDay, lastDay);
    invoices.push(...story.invoices);
    mrrChanges.push(...story.mrrChanges);
  }
  return {
    plans: PLANS,
    customers,
    invoices: invoices.sort((a, b) => compareText(a.date, b.date)),
    mrrAfter: (day) =>
      mrrChanges.reduce((mrr, [changed, change]) => (changed <= day ? mrr + change : mrr), 0),
  };
}
