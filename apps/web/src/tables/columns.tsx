import type { ReactNode } from 'react';
import { formatDay, formatInstant } from '../format/dates';
import { exportValue, formatMoney, formatValue, NO_VALUE, type Unit } from '../format/numbers';
import { Badge } from '../ui/badge';
import { csvText } from './csv';

export interface Column<Row> {
  title: string;
  show: (row: Row) => ReactNode;
  /** Its columns in a CSV file. */
  exported: { title: string; value: (row: Row) => string }[];
  kind?: 'number' | 'buttons' | 'prose';
  /** The API's name for sorting by it. */
  sort?: string;
  /** It is shown only if some row needs it. */
  isNeededFor?: (row: Row) => boolean;
}

type Get<Row, Value> = (row: Row) => Value | null | undefined;

const LONG_TEXT = 30;

function Clipped({ text: words }: { text: string }) {
  return words.length > LONG_TEXT ? (
    <span className="clipped" title={words}>
      {words}
    </span>
  ) : (
    words
  );
}

export function text<Row>(title: string, get: Get<Row, string>, show?: (row: Row) => ReactNode): Column<Row> {
  return {
    title,
    show: show ?? ((row) => <Clipped text={get(row) || NO_VALUE} />),
    exported: [{ title, value: (row) => csvText(get(row) ?? '') }],
  };
}

/** Text that may be long, and wraps. */
export const prose = <Row,>(title: string, get: Get<Row, string>): Column<Row> => ({
  ...text(title, get, (row) => get(row) || NO_VALUE),
  kind: 'prose',
});

export const code = <Row,>(title: string, get: Get<Row, string>) =>
  text(title, get, (row) => (get(row) ? <code>{get(row)}</code> : NO_VALUE));

export const day = <Row,>(title: string, get: Get<Row, string>) =>
  text(title, get, (row) => formatDay(get(row)));

export const instant = <Row,>(title: string, get: Get<Row, string>) =>
  text(title, get, (row) => formatInstant(get(row)));

export const badge = <Row,>(title: string, get: (row: Row) => string) =>
  text(title, get, (row) => <Badge of={get(row)} />);

export function figure<Row>(title: string, unit: Unit, get: Get<Row, number>, currency = ''): Column<Row> {
  return {
    title,
    kind: 'number',
    show: (row) => formatValue(get(row) ?? null, unit, currency),
    exported: [
      {
        title: withUnit(title, unit, currency),
        value: (row) => exportValue(get(row) ?? null, unit, currency),
      },
    ],
  };
}

export const count = <Row,>(title: string, get: Get<Row, number>) => figure(title, 'count', get);

export const percent = <Row,>(title: string, get: Get<Row, number>) => figure(title, 'percent', get);

export const money = <Row,>(title: string, get: Get<Row, number>, currency: string) =>
  figure(title, 'money', get, currency);

/** Money, shown with its sign. */
export const change = <Row,>(title: string, get: (row: Row) => number, currency: string): Column<Row> => ({
  ...money(title, get, currency),
  show: (row) => formatMoney(get(row), currency, true),
});

/** An amount in each row's own currency. */
export function billed<Row extends { currency: string }>(
  title: string,
  get: (row: Row) => number,
  signed = false,
): Column<Row> {
  return {
    title,
    kind: 'number',
    show: (row) => formatMoney(get(row), row.currency, signed),
    exported: [
      { title, value: (row) => exportValue(get(row), 'money', row.currency) },
      { title: `${title}: currency`, value: (row) => row.currency.toUpperCase() },
    ],
  };
}

/** Beside an amount in the report's currency, for the rows that were converted. It need not be what was billed. */
export function unconverted<Row extends { currency: string }>(
  get: (row: Row) => number,
  reportCurrency: string,
): Column<Row> {
  return { ...billed('Before conversion', get), isNeededFor: ({ currency }) => currency !== reportCurrency };
}

export function buttons<Row>(show: (row: Row) => ReactNode): Column<Row> {
  return {
    title: 'Actions',
    kind: 'buttons',
    show: (row) => <div className="actions">{show(row)}</div>,
    exported: [],
  };
}

export function withUnit(title: string, unit: Unit, currency: string): string {
  if (unit === 'money') return `${title} (${currency.toUpperCase()})`;
  return unit === 'percent' ? `${title} (%)` : title;
}
