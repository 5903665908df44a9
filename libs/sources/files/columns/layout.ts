import { quoted } from '#domain/records';
import type { ReadOptions } from '../options';
import { REJECTION_COLUMNS, FileError } from '../problems';
import { looksLikeData } from '../text/data-rows';
import { parseInterval } from '../values/intervals';
import { lineTypeOf } from '../values/words';
import { type VendorExport, vendorExportOf } from '../vendors/exports';
import { type Column, describeColumn, namesPlan } from './column';
import { type Field, PRICE_FIELDS, squash } from './column-names';
import { settledByValues, withIntervalCounts, withItemId } from './column-values';
import { type Columns, kindOf } from './kind';
import { type FileKind } from '../mapping';
import { withoutLedgerAccounts } from './ledger-accounts';
import { type PriceField, ROLES } from './roles';
import { variableColumns } from './variables';

export interface Header {
  names: string[];
  /** Empty outside CSV. */
  delimiter: string;
  /** The first rows below it. */
  sample: string[][];
}

/** What a file holds, and the column of each field that is read. */
export interface Layout {
  kind: FileKind;
  columns: Columns;
  /** Of a file of invoices or periods: the field that holds the price. */
  price: PriceField | undefined;
  /** True if nothing but the format says that the price is in minor units. */
  unitIsAssumed?: boolean;
  vendor?: VendorExport;
  unused: Column[];
  /** The unused columns that become custom variables. */
  variables: Column[];
}

type Mapping = ReadonlyMap<Field, string>;

type Reading = Pick<Layout, 'kind' | 'columns' | 'price'>;

export function layoutOf({ names, sample }: Header, options: ReadOptions): Layout {
  const named = names
    .map(describeColumn)
    .filter(({ name }) => name !== '' && !REJECTION_COLUMNS.includes(name));
  const settled = named.map((column) => settledByValues(column, sample));
  const all = withItemId(withIntervalCounts(withoutLedgerAccounts(settled, sample)), sample);
  const mapping: Mapping = options.columns ?? new Map();
  const vendor = vendorExportOf(all, sample);
  const { kind, columns, price } = vendor
    ? vendorReading(vendor, all, mapping)
    : usualReading(all, sample, mapping, options);
  const priceColumn = price && columns[price];
  if (priceColumn && options.amounts === 'minor') priceColumn.inMinorUnits = true;
  const unused = all.filter((column) => !isAmong(columns, column));
  return { kind, columns, price, vendor, unused, variables: variableColumns(unused, kind, vendor, mapping) };
}

function vendorReading(vendor: VendorExport, all: readonly Column[], mapping: Mapping): Reading {
  const mapped = mappedColumns(all, mapping);
  const columns: Columns = {};
  for (const [field, names] of Object.entries(vendor.names) as [Field, string][]) {
    const [column] = names.split(' ').flatMap((name) => all.filter(({ bareName }) => bareName === name));
    if (column && mapping.get(field) !== '') columns[field] = column;
  }
  Object.assign(columns, mapped);
  const prices =
    vendor.prices.length > 0 ? [...PRICE_FIELDS.filter((field) => mapped[field]), ...vendor.prices] : [];
  const price = prices.find((field) => columns[field]);
  for (const field of PRICE_FIELDS) if (price && field !== price) delete columns[field];
  const missing = vendor.required.filter((field) => !columns[field]);
  refuseMissing([...missing, ...(price ? [] : prices.slice(0, 1))], all, `these are ${vendor.label}, but `);
  return { kind: vendor.kind, columns, price };
}

function usualReading(
  all: readonly Column[],
  sample: readonly string[][],
  mapping: Mapping,
  options: ReadOptions,
): Reading {
  const mapped = mappedColumns(all, mapping);
  // A plan that also tells subscriptions apart is still the plan.
  const isTaken = (column: Column) =>
    isAmong(mapped, column) && !(column === mapped.subscription_id && namesPlan(column));
  const candidates = all.filter(
    (column) => column.field && !mapped[column.field] && mapping.get(column.field) !== '' && !isTaken(column),
  );
  const found: Columns = { ...mapped };
  for (const column of candidates.toSorted((a, b) => a.rank - b.rank)) {
    if (column.field) found[column.field] ??= column;
  }

  // Beside "Customer ID", "Customer" is the name.
  if (!mapping.has('customer_name')) {
    const isName = ({ bareName }: Column) => /^(customer|client|subscriber)$/.test(bareName);
    found.customer_name ??= candidates.find((column) => isName(column) && column !== found.customer_id);
  }
  if (!found.interval && !mapping.has('interval') && PRICE_FIELDS.some((field) => found[field])) {
    found.interval = all.find((column) => !isAmong(mapped, column) && holdsIntervals(column, sample));
    if (found.type === found.interval) delete found.type;
  }

  // A choice between invoices and periods is not meant for the customers and plans given with them.
  const isForBilling = options.kind !== undefined && ROLES[options.kind].prices.length > 0;
  const isChosen = !isForBilling || PRICE_FIELDS.some((field) => found[field]);
  const kind = (isChosen && options.kind) || kindOf(found, sample);
  const { fields, standIns, required, prices } = ROLES[kind];
  const price = prices.find((field) => mapped[field]) ?? bestPrice(kind, found);
  const columns: Columns = {};
  for (const field of price ? [...fields, price] : fields) if (found[field]) columns[field] = found[field];
  // Any other price of a period is before tax already.
  if (kind === 'periods' && price === 'total' && found.tax) columns.tax = found.tax;
  for (const [field, others] of standIns) {
    const standIn = others.find((other) => found[other]);
    if (!columns[field] && standIn && mapping.get(field) !== '') columns[field] = found[standIn];
  }

  const missing = required.filter((field) => !columns[field]);
  if (prices.length > 0 && !price && !holdsOnlyPauses(columns, sample)) missing.push(PRICE_FIELDS[0]);
  refuseMissing(missing, all);
  refuseRivals(Object.values(columns), candidates);
  return { kind, columns, price };
}

function holdsOnlyPauses({ type }: Columns, sample: readonly string[][]): boolean {
  const types = sample.map((cells) => cells[type?.index ?? -1] ?? '').filter((cell) => cell !== '');
  return types.length > 0 && types.every((cell) => lineTypeOf(cell) === 'pause');
}

function bestPrice(kind: FileKind, found: Columns): PriceField | undefined {
  const best = ROLES[kind].prices.find((field) => found[field]);
  if (kind !== 'invoices' || best !== 'amount' || !found.total) return best;
  const name = found.amount?.bareName ?? '';
  // Beside a fee, "Net" is what the payment provider paid out.
  const isPayout = /^(net|netamount|amountnet)$/.test(name) && found.fee;
  const isListPrice = /(price|cost)$/.test(name) && (found.quantity ?? found.discount);
  return isPayout || (isListPrice && !found.total.bareName.includes('paid')) ? 'total' : best;
}

/** A contract's term is written like an interval, but says nothing of how often its price is due. */
function holdsIntervals({ index, field, bareName }: Column, sample: readonly string[][]): boolean {
  if (field !== undefined && field !== 'type') return false;
  if (/term|contract|duration|length|commit|trial|notice|tenure|report|usage/.test(bareName)) return false;
  const values = sample.map((cells) => cells[index] ?? '').filter((cell) => cell !== '');
  const isInterval = (cell: string) => /^\D{2}/.test(cell) && parseInterval(cell) !== null;
  return (
    values.some(isInterval) && values.every((cell) => isInterval(cell) || lineTypeOf(cell) === 'one-time')
  );
}

function isAmong(columns: Columns, column: Column): boolean {
  return Object.values(columns).includes(column);
}

export function isSameName(a: string, b: string): boolean {
  return a === b || (squash(a) !== '' && squash(a) === squash(b));
}

/** A mapping may be meant for another of the files, so a column that is not here is no fault. */
function mappedColumns(all: readonly Column[], mapping: Mapping): Columns {
  const columns: Columns = {};
  for (const [field, wanted] of mapping) {
    const column =
      all.find(({ name }) => name === wanted) ?? all.find(({ name }) => isSameName(name, wanted));
    if (column) columns[field] = column;
  }
  return columns;
}

function refuseMissing(missing: readonly Field[], all: readonly Column[], preface = ''): void {
  if (missing.length === 0) return;
  if (looksLikeData(all.map(({ name }) => name))) {
    throw new FileError(
      `no header row was found: the first full row holds dates or figures. Add a row that names the columns, with ${missing.join(', ')}`,
    );
  }
  const header = all.slice(0, 30).map(({ name }) => quoted(name));
  throw new FileError(
    `${preface}no column was found for ${missing.join(', ')}. The header is ${header.join(', ')}. ` +
      `Name the column with ${missing.map((field) => `--map ${field}=COLUMN`).join(' ')}`,
  );
}

function refuseRivals(chosen: readonly Column[], candidates: readonly Column[]): void {
  for (const column of chosen.filter((each) => candidates.includes(each))) {
    const { field, rank, name } = column;
    const rival = candidates.find(
      (other) => other !== column && other.field === field && other.rank === rank,
    );
    if (!rival) continue;
    const fix = rival.name === name ? 'Rename one of them' : `Choose with --map ${field}=COLUMN`;
    throw new FileError(
      `the columns ${quoted(name)} and ${quoted(rival.name)} could both be ${field}. ${fix}`,
    );
  }
}
