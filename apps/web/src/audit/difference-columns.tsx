import { change, type Column, money, text } from '../tables/columns';
import { formatMonth } from './months';

interface Difference {
  month: string;
  before: number;
  after: number;
  difference: number;
}

/** A month's closing MRR, counted in two ways. */
export function differenceColumns<Row extends Difference>(
  before: string,
  after: string,
  currency: string,
): Column<Row>[] {
  return [
    text(
      'Month',
      (row) => row.month,
      (row) => <span className="name">{formatMonth(row.month)}</span>,
    ),
    money(before, (row) => row.before, currency),
    money(after, (row) => row.after, currency),
    change('Difference', (row) => row.difference, currency),
  ];
}
