import { isNullLike } from '../text/cells';
import { booleanOf, discountDurationOf, recurrenceOf, trialOf } from '../values/words';
import type { Column } from './column';
import type { Field } from './column-names';

/** Corrects the field of a column whose name has several meanings, by its first values. */
export function settledByValues(column: Column, sample: readonly string[][]): Column {
  const values = sample
    .map((cells) => cells[column.index] ?? '')
    .filter((cell) => cell !== '' && cell !== column.name && !isNullLike(cell));
  return values.length === 0 ? column : { ...column, field: fieldHolding(column, values) };
}

function fieldHolding({ field, bareName }: Column, values: readonly string[]): Field | undefined {
  const ifAll = (meaningOf: (text: string) => boolean | undefined) =>
    values.every((value) => meaningOf(value) !== undefined) ? field : undefined;
  // "Trial" may hold a number of days, and "recurring" an interval or a price.
  if (field === 'trial') return ifAll(trialOf);
  if (field === 'one_time') return ifAll(booleanOf);
  if (field === 'recurring') return ifAll(recurrenceOf);
  // A coupon's "duration" may be a number of months, which does not say what a blank means.
  if (field === 'discount_duration')
    return values.some((value) => discountDurationOf(value)) ? field : undefined;
  // "Users" may list people, or say "unlimited".
  if (field === 'quantity' && bareName.includes('user'))
    return values.every((value) => /^\d+$/.test(value)) ? field : undefined;
  // In a ledger, "Account" is the book that the row is posted to.
  if (bareName === 'account' && values.some((value) => /accounts receivable/i.test(value))) return undefined;
  return field;
}

/** Beside "billing_period_unit", "billing_period" is the number of those units. */
export function withIntervalCounts(columns: readonly Column[]): Column[] {
  const hasUnit = ({ bareName }: Column) => columns.some((other) => other.bareName === `${bareName}unit`);
  return columns.map((column) =>
    column.field === 'interval' && hasUnit(column) ? { ...column, field: 'interval_count' } : column,
  );
}

/**
 * "item_id" is the API's field only among the API's other names. Even there it may number the lines, and taking
 * each renewal for a new item would count it beside the one before.
 */
export function withItemId(columns: readonly Column[], sample: readonly string[][]): readonly Column[] {
  const named = (wanted: string) => columns.find(({ name }) => name.toLowerCase() === wanted);
  const [item, owner] = [named('item_id'), named('subscription_id') ?? named('plan_id')];
  if (!item || !owner || columns.some(({ field }) => field === 'item_id')) return columns;
  const rows = sample.filter((cells) => cells[item.index] && !isNullLike(cells[item.index] ?? ''));
  const countBy = (keys: readonly Column[]) =>
    new Set(rows.map((cells) => keys.map(({ index }) => cells[index]).join('\0'))).size;
  const holding = (fields: readonly Field[]) =>
    columns.filter(({ field }) => field && fields.includes(field));
  const series = holding(['customer_id', 'subscription_id', 'plan_id', 'plan']);
  const hasRenewals = countBy([...series, ...holding(['date', 'start_date'])]) > countBy(series);
  if (hasRenewals && countBy([item]) === rows.length) return columns;
  return columns.map((column) => (column === item ? { ...column, field: 'item_id' } : column));
}
