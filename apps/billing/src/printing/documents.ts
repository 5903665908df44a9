// Invoices, receipts and credit notes in words.
import { conflict } from '#platform/http';
import type { PrintedDocument, PrintedParty } from '../invoice-pdf';
import { currencyExponent, formatMinorUnits, formatMoney } from '#domain/money';
import { plainDecimal } from '../pricing';
import type { Reading } from '../books/books';
import { creditNotes } from '../credits/credit-note';
import { customers } from '../customers/customer';
import { type Invoice, invoices, itemsOf } from '../invoices/invoice';
import { sum } from '../invoices/reversals';
import { type Party, sellerOf } from '../settings/settings';

export type DocumentKind = 'invoice' | 'receipt' | 'credit-note';

const DATES = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });
const COUNTRIES = new Intl.DisplayNames('en', { type: 'region' });
const SETTLEMENTS = {
  amount_due: 'This amount is taken off what is due on the invoice.',
  balance: 'This amount is added to your balance, and pays your next invoices.',
  refund: 'This amount is paid back the way that it came.',
};

export const dateInWords = (iso: string): string => DATES.format(new Date(iso));

/** With `customerId`, another customer's document is as good as none. */
export async function documentOf(
  reading: Reading,
  kind: DocumentKind,
  id: string,
  customerId?: string,
): Promise<PrintedDocument> {
  if (kind === 'credit-note') return creditNoteDocument(reading, id, customerId);
  const invoice = await invoices.get(reading, id, customerId);
  const { status, currency, issuedAt, dueDate, paidAt, amountDue } = invoice;
  if (kind === 'receipt' && status !== 'paid')
    throw conflict(`The invoice is ${status}, so it has no receipt`);
  const dates = {
    'Date of issue': issuedAt,
    ...(kind === 'receipt' ? { 'Date paid': paidAt } : { 'Date due': dueDate }),
  };
  const isByTransfer = amountDue > 0 && dueDate !== issuedAt;
  return {
    title: kind === 'receipt' ? 'Receipt' : 'Invoice',
    number: invoice.number ?? invoice.id,
    stamp: status === 'open' || status === 'uncollectible' ? null : status.toUpperCase(),
    facts: Object.entries(dates).flatMap(([label, iso]): [string, string][] =>
      iso ? [[label, dateInWords(iso)]] : [],
    ),
    ...(await partiesOf(reading, invoice)),
    items: itemsOf(invoice.charges).map(
      ({ type, description, quantity, unitAmount, amount, periodStart, periodEnd }) => ({
        description,
        detail:
          type === 'discount' || type === 'one_time'
            ? null
            : `${dateInWords(periodStart)} to ${dateInWords(periodEnd)}`,
        quantity: type === 'discount' ? '' : (plainDecimal(quantity) ?? ''),
        unitPrice: type === 'discount' ? '' : unitPriceOf(unitAmount, currency),
        amount: formatMinorUnits(amount, currency),
      }),
    ),
    totals: totalsOf(invoice),
    notes: [
      invoice.taxNote,
      invoice.total < 0 ? SETTLEMENTS.balance : null,
      isByTransfer ? reading.settings.bankInstructions : null,
    ].flatMap((note) => note ?? []),
    createdAt: new Date(issuedAt ?? invoice.createdAt),
  };
}

async function creditNoteDocument(
  reading: Reading,
  id: string,
  customerId?: string,
): Promise<PrintedDocument> {
  const { number, invoiceId, amount, tax, currency, reason, settlement, createdAt } = await creditNotes.get(
    reading,
    id,
    customerId,
  );
  const invoice = await invoices.get(reading, invoiceId);
  const net = formatMinorUnits(amount - tax, currency);
  return {
    title: 'Credit note',
    number,
    stamp: null,
    facts: [
      ['Date of issue', dateInWords(createdAt)],
      ['Corrects invoice', invoice.number ?? invoiceId],
    ],
    ...(await partiesOf(reading, invoice)),
    items: [{ description: reason ?? 'Credit', detail: null, quantity: '1', unitPrice: net, amount: net }],
    totals: [
      ...(tax === 0
        ? []
        : [{ label: invoice.taxLines.map(taxLabel).join(', '), amount: formatMoney(tax, currency) }]),
      { label: 'Total credited', amount: formatMoney(amount, currency), isStrong: true },
    ],
    notes: [invoice.taxNote ?? [], SETTLEMENTS[settlement]].flat(),
    createdAt: new Date(createdAt),
  };
}

const taxLabel = ({ name, percent }: Invoice['taxLines'][number]): string => `${name} ${percent}%`;

function totalsOf(invoice: Invoice): PrintedDocument['totals'] {
  const { subtotal, taxLines, total, balanceApplied, amountPaid, amountDue, internal, currency } = invoice;
  const row = (label: string, amount: number, isStrong = false) => ({
    label,
    amount: formatMoney(amount, currency),
    isStrong,
  });
  const deductions = {
    'From your balance': balanceApplied,
    Credited: sum(internal.waived.nets) + internal.waived.tax,
    Paid: amountPaid,
  };
  return [
    row('Subtotal', subtotal),
    ...taxLines.map((line) => row(taxLabel(line), line.amount)),
    row(invoice.number === null ? 'Total before tax' : 'Total', total, true),
    ...Object.entries(deductions).flatMap(([label, amount]) => (amount === 0 ? [] : [row(label, -amount)])),
    ...(invoice.number === null ? [] : [row('Amount due', amountDue, true)]),
  ];
}

/** A unit may cost a fraction of a cent. */
function unitPriceOf(minorUnits: number, currency: string): string {
  const exponent = currencyExponent(currency);
  return (minorUnits / 10 ** exponent).toLocaleString('en', {
    minimumFractionDigits: exponent,
    maximumFractionDigits: exponent + 6,
  });
}

async function partiesOf(reading: Reading, { seller, buyer, customerId }: Invoice) {
  return {
    seller: printed(seller ?? (await sellerOf(reading)), ''),
    buyer: printed(buyer ?? (await customers.get(reading, customerId)), customerId),
  };
}

function printed(
  { name, email, address, country, state, zip, taxId }: Party,
  fallback: string,
): PrintedParty {
  const place = [zip, state].filter(Boolean).join(' ');
  const lines = [
    ...(address?.split(/\r?\n/) ?? []),
    place,
    country && COUNTRIES.of(country),
    name && email,
    taxId && `Tax id ${taxId}`,
  ];
  return { name: name ?? email ?? fallback, lines: lines.filter((line): line is string => Boolean(line)) };
}
