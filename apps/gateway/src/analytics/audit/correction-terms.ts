// Holds a request for a correction against the records, so that none is stored that would do nothing.
import { formatDay, spelledDay } from '#domain/calendar';
import type { WorkspaceTransaction } from '#platform/database';
import { unpackInvoice } from '#domain/events';
import { conflict, invalidRequest, notFound } from '#platform/http';
import { type Corrections, foldMembers } from '#domain/mrr';
import { linesAt, NO_HISTORY } from '#platform/read-models';
import {
  type Correction,
  type CorrectionTerms,
  type CustomerRef,
  type Invoice,
  keyOf,
  quoted,
} from '#domain/records';
import { ledgersOf } from '../engine/look-back/refold';
import type { Basis } from '../engine/look-back/basis';
import type { NewCorrection } from './corrections.dto';

const TRIAL_MRR = 1e13;

const FIELDS_OF: Record<Correction['type'], (keyof NewCorrection)[]> = {
  merge: ['into_customer_id', 'into_data_source'],
  exclude_customer: [],
  exclude_invoice: ['invoice_id', 'invoice_number'],
  set_mrr: ['subscription_id', 'mrr', 'from', 'until'],
};

export async function termsOf(
  tx: WorkspaceTransaction,
  basis: Basis,
  asked: NewCorrection,
): Promise<CustomerRef & CorrectionTerms> {
  const stray = Object.values(FIELDS_OF)
    .flat()
    .find((field) => asked[field] !== undefined && !FIELDS_OF[asked.type].includes(field));
  if (stray) throw invalidRequest(`${stray} does not apply to ${asked.type}`);
  const customer =
    asked.customer_id === undefined
      ? await ownerOfInvoice(tx, asked)
      : await customerNamed(tx, asked.customer_id, asked.data_source, 'data_source');
  const { corrections } = basis;
  if (asked.type === 'exclude_customer') {
    if (corrections.leftOut(customer) === 'excluded') throw conflict('The customer is excluded already');
    return { ...customer, type: 'exclude_customer' };
  }
  if (asked.type === 'merge') {
    const host = await customerNamed(
      tx,
      required(asked, 'into_customer_id'),
      asked.into_data_source,
      'into_data_source',
    );
    checkMerge(corrections, customer, host);
    return {
      ...customer,
      type: 'merge',
      into_data_source: host.data_source,
      into_customer_id: host.customer_id,
    };
  }
  const lines = linesAt((await ledgersOf(tx, [customer])).get(keyOf(customer)) ?? NO_HISTORY, Infinity).map(
    unpackInvoice,
  );
  return {
    ...customer,
    ...(asked.type === 'set_mrr'
      ? overrideOf(basis, customer, lines, asked)
      : exclusionOf(corrections, customer, lines, asked)),
  };
}

function required<Field extends keyof NewCorrection>(
  asked: NewCorrection,
  field: Field,
): NonNullable<NewCorrection[Field]> {
  const value = asked[field];
  if (value === undefined) throw invalidRequest(`${asked.type} needs ${field}`);
  return value;
}

function onlyOne(found: CustomerRef[], what: string, sourceField: string): CustomerRef {
  const [first] = found;
  if (!first) throw notFound(`There is no ${what}`);
  if (found.length === 1) return first;
  throw conflict(
    `Several data sources have the ${what}. Set ${sourceField} to one of: ${found.map(({ data_source }) => data_source).join(', ')}`,
  );
}

async function customerNamed(
  tx: WorkspaceTransaction,
  id: string,
  source: string | undefined,
  sourceField: string,
): Promise<CustomerRef> {
  const found = await tx.rows<CustomerRef>(
    `SELECT source_id AS data_source, id AS customer_id FROM report_customers
     WHERE id = $1 AND source_id = ANY (ARRAY(SELECT id FROM data_sources WHERE $2::text IS NULL OR $2 IN (id::text, name, type)))`,
    [id, source ?? null],
  );
  return onlyOne(found, `customer ${quoted(id)}`, sourceField);
}

async function ownerOfInvoice(tx: WorkspaceTransaction, asked: NewCorrection): Promise<CustomerRef> {
  if (asked.invoice_id === undefined) throw invalidRequest(`${asked.type} needs customer_id`);
  const found = await tx.rows<CustomerRef>(
    `SELECT source_id AS data_source, customer_id FROM invoices
     WHERE id = $1 AND source_id = ANY (ARRAY(SELECT id FROM data_sources WHERE $2::text IS NULL OR $2 IN (id::text, name, type)))`,
    [asked.invoice_id, asked.data_source ?? null],
  );
  return onlyOne(found, `imported invoice line ${quoted(asked.invoice_id)}`, 'data_source');
}

function checkMerge(corrections: Corrections, guest: CustomerRef, host: CustomerRef): void {
  if (keyOf(guest) === keyOf(host)) throw invalidRequest('A customer cannot be merged into themselves');
  for (const customer of [guest, host]) {
    const other = corrections.hostOf(customer);
    if (other)
      throw conflict(`${quoted(customer.customer_id)} is merged into ${quoted(other.customer_id)} already`);
    if (corrections.leftOut(customer))
      throw conflict(`${quoted(customer.customer_id)} is excluded. Undo that first`);
  }
  if (corrections.guestsOf(guest).length > 0)
    throw conflict(
      `Others are merged into ${quoted(guest.customer_id)}. Undo that, and merge each of them into ${quoted(host.customer_id)}`,
    );
}

function exclusionOf(
  corrections: Corrections,
  customer: CustomerRef,
  lines: Invoice[],
  { invoice_id, invoice_number }: NewCorrection,
): CorrectionTerms {
  if ((invoice_id === undefined) === (invoice_number === undefined))
    throw invalidRequest('exclude_invoice needs either invoice_id or invoice_number');
  const meant = lines.filter((line) =>
    invoice_id === undefined ? line.invoice_number === invoice_number : line.id === invoice_id,
  );
  if (meant.length === 0)
    throw notFound(`The customer has no invoice ${quoted(invoice_id ?? invoice_number)}`);
  if (!corrections.withoutExcluded(customer, lines).some((line) => meant.includes(line)))
    throw conflict('The invoice is excluded already');
  return { type: 'exclude_invoice', invoice_id: invoice_id ?? null, invoice_number: invoice_number ?? null };
}

function overrideOf(
  basis: Basis,
  customer: CustomerRef,
  lines: Invoice[],
  asked: NewCorrection,
): CorrectionTerms {
  const [mrr, from, until] = [required(asked, 'mrr'), required(asked, 'from'), asked.until];
  if (until !== undefined && until <= from) throw invalidRequest('until must be later than from');
  const recurring = lines
    .filter(({ type }) => type === 'subscription' || type === 'contract')
    .sort((a, b) => (a.date < b.date ? -1 : 1));
  const ids = [...new Set(recurring.map(({ subscription_id }) => subscription_id))];
  const subscription_id = asked.subscription_id ?? (ids.length === 1 ? (ids[0] ?? null) : null);
  const own = recurring.filter((line) => line.subscription_id === subscription_id);
  const currency = (own.findLast((line) => spelledDay(line.start_date ?? line.date) <= from) ?? own[0])
    ?.currency;
  if (!currency)
    throw invalidRequest(
      ids.length === 0
        ? 'The customer has no subscription'
        : `subscription_id must be one of: ${ids.filter(Boolean).slice(0, 30).join(', ')}`,
    );
  const terms = {
    type: 'set_mrr',
    subscription_id,
    mrr,
    currency,
    from: formatDay(from),
    until: until === undefined ? null : formatDay(until),
  } as const;

  // Under an amount that no line gives, the fold shows whether and how often it would count.
  const trial = { ...customer, ...terms, mrr: TRIAL_MRR, id: '', reason: '', author: { type: '', id: '' } };
  const { movements, subscriptions } = foldMembers(
    [{ lines, plans: basis.plans.get(customer.data_source) ?? new Map(), overrides: [trial] }],
    basis.settings,
    basis.now,
  );
  const isRunning = subscriptions.some(({ subscriptionId }) => subscriptionId === subscription_id);
  if (movements.some(({ mrrAfter }) => mrrAfter >= 2 * TRIAL_MRR))
    throw conflict('Several contracts that name no subscription run at once. Give them ids, or exclude one');
  if (!isRunning && !movements.some(({ mrrAfter }) => mrrAfter >= TRIAL_MRR))
    throw conflict(
      `The subscription does not run on or after ${terms.from}. To add revenue that no invoice shows, import a contract line`,
    );
  return terms;
}
