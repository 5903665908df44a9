import Table from 'cli-table3';
import type { MrrReport, MrrRow } from '#domain/metrics';
import { formatMinorUnits } from '#domain/money';

const MOVEMENTS = ['new', 'expansion', 'contraction', 'churn', 'reactivation'] as const;
const AMOUNTS = [...MOVEMENTS, 'total_mrr'] as const;
const MAX_WIDTH = 119;

export function formatMrrTable({ currency, result }: MrrReport): string {
  const draw = (thousandsSeparator: string, padding: number): string => {
    const table = new Table({
      head: [
        ...['Month', 'New', 'Expansion', 'Contraction', 'Churn', 'Reactivation'],
        ...[`MRR (${currency.toUpperCase()})`, 'Customers'],
      ],
      colAligns: ['left', ...AMOUNTS.map(() => 'right' as const), 'right'],
      style: { head: [], border: [], compact: true, 'padding-left': padding, 'padding-right': padding },
    });
    table.push(
      ...result.map((row) => [row.date.slice(0, 7), ...figuresOf(row, currency, thousandsSeparator)]),
    );
    return table.toString();
  };
  const roomy = draw(',', 1);
  // Very large figures lose their spacing, never a digit.
  return roomy.indexOf('\n') <= MAX_WIDTH ? roomy : draw('', 0);
}

/** The table's columns for a spreadsheet, in major units. */
export function formatMrrCsv({ currency, result }: MrrReport): string {
  const header = ['date', ...AMOUNTS, 'total_customers', 'currency'];
  const rows = result.map((row) => [row.date, ...figuresOf(row, currency, ''), currency]);
  return [header, ...rows].map((cells) => cells.join(',')).join('\n');
}

function figuresOf(row: MrrRow, currency: string, thousandsSeparator: string): string[] {
  const amounts = AMOUNTS.map((name) => formatMinorUnits(row[name], currency, thousandsSeparator));
  return [...amounts, String(row.total_customers)];
}
