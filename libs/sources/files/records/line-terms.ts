import { type Timestamp, Zone } from '#domain/calendar';
import type { BillingInterval } from '#domain/mrr';
import { INVOICE_STATUSES, INVOICE_TYPES, type Invoice } from '#domain/records';
import {
  booleanOf,
  invoiceStatusOf,
  lineTypeOf,
  periodStatusOf,
  recurrenceOf,
  transactionTypeOf,
  trialOf,
} from '../values/words';
import type { Row } from './row';

/** Who a line is for, what it is and when it runs. */
export interface LineTerms {
  customerId: string;
  subscriptionId: string | null;
  /** The plan's id or name, as written. */
  planReference: string | null;
  type: Invoice['type'];
  status: Invoice['status'] | null;
  date: Timestamp;
  start: Timestamp | null;
  end: Timestamp | null;
  prorated: boolean | null;
  settled?: Settled;
}

/** What the reader of a vendor's export has worked out, in place of what the row's own cells would give. */
export interface Settled {
  id?: string;
  /** For the second line of one row. */
  idSuffix?: string;
  currency?: string;
  interval?: BillingInterval | null;
  amount?: number;
  tax?: number | null;
  fee?: null;
  paidDate?: Timestamp | null;
  failedDate?: Timestamp | null;
}

/** The terms of the lines that a row holds: nearly always one. */
export type TermsReader = (row: Row) => LineTerms[];

export function lineTerms(row: Row): LineTerms {
  const customerId = row.id('customer_id') ?? row.fail('customer_id', 'a customer is required');
  const subscriptionId = row.id('subscription_id');
  const planReference = row.id('plan_id') ?? row.id('plan');
  const isOneTime = isMarkedOneTime(row);
  const { type, status, date, start, end, prorated } =
    row.table.layout.kind === 'periods' ? periodTerms(row, isOneTime) : invoiceTerms(row, isOneTime);
  return { customerId, subscriptionId, planReference, type, status, date, start, end, prorated };
}

export function isRecurring({ type }: LineTerms): boolean {
  return type === 'subscription' || type === 'contract';
}

export function isBilled(status: Invoice['status'] | null): boolean {
  return status !== 'void' && status !== 'draft' && status !== 'uncollectible';
}

type Timing = Omit<LineTerms, 'customerId' | 'subscriptionId' | 'planReference'>;

const KNOWN_TYPES =
  `one of ${INVOICE_TYPES.join(', ')}, invoice or credit note. If the column means something else, ` +
  'pass --map type= to take every row as a charge, or --map type=COLUMN';

function isMarkedOneTime(row: Row): boolean {
  const recurs = row.word('recurring', recurrenceOf, 'true or false');
  const once = row.word('one_time', booleanOf, 'true or false');
  if (recurs === false || once || lineTypeOf(row.text('interval') ?? '') === 'one-time') return true;
  if (recurs === null && row.table.layout.columns.recurring && row.text('type') === null) {
    row.warn('does not say whether it is recurring, and was taken to be');
  }
  return false;
}

function isMarkedTrial(row: Row): boolean {
  return row.word('trial', trialOf, 'true or false') ?? false;
}

function invoiceType(row: Row, isOneTime: boolean): Invoice['type'] {
  const stated = row.word('type', transactionTypeOf, KNOWN_TYPES) ?? 'sale';
  if (stated !== 'sale' && stated !== 'subscription' && stated !== 'contract') return stated;
  if (isMarkedTrial(row)) {
    // What was paid for a trial is still cash.
    row.note('a trial, which adds no MRR');
    return 'one-time';
  }
  if (stated === 'sale') return isOneTime ? 'one-time' : 'subscription';
  if (isOneTime) row.warn(`marked as not recurring, but counted in MRR since its type is ${stated}`);
  return stated;
}

function invoiceTerms(row: Row, isOneTime: boolean): Timing {
  const type = invoiceType(row, isOneTime);
  const start = row.date('start_date');
  const end = row.date('end_date');
  if (type === 'pause') return pauseTerms(row, start, end);
  if (start !== null && end !== null && end.slice(0, 10) < start.slice(0, 10)) {
    row.warn('the period ends before it starts, so it was taken to last one interval');
  }
  return {
    type,
    status: row.word('status', invoiceStatusOf, `one of ${INVOICE_STATUSES.join(', ')}`),
    date: row.date('date') ?? row.fail('date', 'a date is required'),
    start,
    end,
    prorated: row.word('prorated', booleanOf, 'true or false'),
  };
}

/** Its status is often the subscription's, such as "paused", and only one that withdraws the row matters. */
function pauseTerms(row: Row, start: Timestamp | null, end: Timestamp | null): Timing {
  const status = invoiceStatusOf(row.text('status') ?? '') ?? null;
  const date = row.date('date') ?? start ?? row.fail('date', 'a date or a start is required');
  return { type: 'pause', status: isBilled(status) ? null : status, date, start, end, prorated: null };
}

function periodTerms(row: Row, isOneTime: boolean): Timing {
  const date = row.date('start_date') ?? row.fail('start_date', 'a start date is required');
  const end = endOfPeriod(row);
  const status = row.word('status', periodStatusOf, 'a known status, such as active, trialing or canceled');
  if (end === null && !isOneTime) refuseEndless(row, status === 'ended');

  const trialEnd = row.date('trial_end_date');
  const hadTrial = trialEnd !== null && isBefore(date, trialEnd);
  const endedInTrial = hadTrial && end !== null && !isBefore(trialEnd, end);
  const isUnbilled = status === 'unbilled' || endedInTrial || (isMarkedTrial(row) && !hadTrial);
  if (isUnbilled) row.note('a trial or a draft, which adds no MRR');
  else if (hadTrial) row.note('MRR starts when the trial ends');
  return {
    type: isOneTime ? 'one-time' : 'contract',
    status: isUnbilled ? 'draft' : null,
    date,
    start: hadTrial && !endedInTrial ? trialEnd : date,
    end,
    prorated: null,
  };
}

export function isBefore(one: Timestamp, other: Timestamp): boolean {
  return Zone.UTC.instantOf(one) < Zone.UTC.instantOf(other);
}

function endOfPeriod(row: Row): Timestamp | null {
  const end = row.date('end_date');
  // A column called "churned" holds dates in some files, and yes or no in others.
  const canceled =
    booleanOf(row.text('canceled_date') ?? '') === undefined ? row.date('canceled_date') : null;
  if (end !== null && canceled !== null && isBefore(canceled, end)) {
    row.warn(
      'canceled before its end date, and counted until that end. To stop at the cancellation, pass --map end_date=',
    );
  }
  return end ?? canceled;
}

/** Counting such a row would keep a lost customer in MRR for ever. */
function refuseEndless(row: Row, hasEndedStatus: boolean): void {
  const reason = 'the subscription has ended, but the row has no end date';
  if (hasEndedStatus) row.fail('status', reason);
  if (booleanOf(row.text('active') ?? '') === false) row.fail('active', reason);
  if (booleanOf(row.text('churned') ?? '')) row.fail('churned', reason);
  if (booleanOf(row.text('canceled_date') ?? '')) row.fail('canceled_date', reason);
}
