// A row of `report_customers` is written in two halves: what was imported, and what follows from invoices.
import { type Day, formatDay } from '#domain/calendar';
import { BulkTable } from '#platform/database';
import type { Customer } from '#domain/records';
import { searchText, type Standing } from '#platform/read-models';

const KEY = ['id'];

export const customerProfiles = new BulkTable<Customer>('report_customers', KEY, {
  id: ['text', (customer) => customer.id],
  name: ['text', (customer) => customer.name],
  email: ['text', (customer) => customer.email],
  country: ['text', (customer) => customer.country],
  state: ['text', (customer) => customer.state],
  currency: ['text', (customer) => customer.currency],
  created_date: ['text', (customer) => customer.created_date],
  trial_started: ['text', (customer) => customer.trial_started],
  trial_end_date: ['text', (customer) => customer.trial_end_date],
  has_profile: ['boolean', () => true],
  search_text: ['text', ({ name, email, id }) => searchText(name, email, id)],
  custom_variables: ['jsonb', (customer) => JSON.stringify(customer.custom_variables)],
});

export interface StandingRow {
  id: string;
  slot: number;
  leftOut: string | null;
  standing: Standing;
}

export const customerStandings = new BulkTable<StandingRow>('report_customers', KEY, {
  id: ['text', ({ id }) => id],
  slot: ['integer', ({ slot }) => slot],
  left_out: ['text', ({ leftOut }) => leftOut],
  billed_currency: ['text', ({ standing }) => standing.billedCurrency],
  paid_started: ['date', ({ standing }) => optionalDay(standing.paidStarted)],
  cancel_date: ['date', ({ standing }) => optionalDay(standing.cancelDay)],
  overdue_date: ['date', ({ standing }) => optionalDay(standing.overdueDay)],
  is_paused: ['boolean', ({ standing }) => standing.isPaused],
  cancel_reason: ['text', ({ standing }) => standing.cancelReason],
  payments: ['integer', ({ standing }) => standing.payments.count],
  mrr: ['jsonb', ({ standing }) => JSON.stringify(standing.mrr)],
  total_paid: ['jsonb', ({ standing }) => JSON.stringify(standing.payments.totals)],
  subscriptions: ['text', ({ standing }) => JSON.stringify(standing.subscriptions)],
  scheduled: [
    'text',
    ({ standing }) => (standing.scheduled.length === 0 ? null : JSON.stringify(standing.scheduled)),
  ],
  set_aside_reason: ['text', ({ standing }) => standing.setAsideReason],
});

export function optionalDay(day: Day | null): string | null {
  return day === null ? null : formatDay(day);
}
