import { isNullLike } from '../text/cells';
import { booleanOf, recurrenceOf, trialOf } from '../values/words';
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
