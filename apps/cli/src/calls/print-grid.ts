import Table from 'cli-table3';
import {
  answerSchemaOf,
  type ApiDocument,
  type Grid,
  gridOf,
  mapAmounts,
  operationAt,
} from '#platform/api-shapes';
import { isPlainObject, quoted } from '#domain/collections';
import { csvLines } from '#platform/csv';
import { formatMinorUnits, formatMoney } from '#domain/money';
import { contentOf } from './answer';

interface Layout {
  columns: string | undefined;
  inColour: boolean;
  width: number;
}

/** When not all columns fit, these are kept first. */
const LEADING =
  /^(date|period|key|id|code|number|name|customer_name|customerId|type|status|total|total_mrr|mrr|mrr_change|amount|new|expansion|contraction|churn|reactivation|total_customers)$/;
const MAX_CELL_WIDTH = 60;
const NUMERIC = /^([A-Z]{3} )?-?[\d,]+(\.\d+)?$/;

export function asCsv(answer: unknown): string {
  const { columns, rows } = gridFor(answer);
  return rows.length === 0 ? '' : csvLines([columns, ...rows]);
}

export function asTable(
  answer: unknown,
  route: { document: ApiDocument; method: string; path: string },
  layout: Layout,
): string {
  const schema = answerSchemaOf(operationAt(route.document, route.method, route.path));
  const currencies = new Set<string | undefined>();
  mapAmounts(route.document, schema, answer, (_, currency) => currencies.add(currency));
  const [shared] = currencies.size === 1 ? currencies : [];
  const readable = mapAmounts(route.document, schema, answer, (amount, currency) => {
    if (currency === undefined) return `${amount} minor units`;
    return shared ? formatMinorUnits(amount, currency) : formatMoney(amount, currency);
  });
  const { columns, rows } = gridFor(readable);
  if (rows.length === 0) return 'No rows\n';

  const texts = rows.map((row) => row.map(textOf));
  const isList = Array.isArray(rowsIn(readable));
  const { shown, note } = isList ? fitted(columns, texts, layout) : { shown: [], note: '' };
  const table = new Table({
    head: shown.map((index) => textOf(columns[index])),
    colAligns: shown.map((index) =>
      texts.every((row) => !row[index] || NUMERIC.test(row[index])) ? 'right' : 'left',
    ),
    style: { head: [], border: [], compact: true },
  });
  const paint = (text: string): string =>
    layout.inColour && NUMERIC.test(text) && text.includes('-') ? `\x1b[31m${text}\x1b[39m` : text;
  if (layout.inColour) table.options.head = table.options.head.map((name) => `\x1b[36m${name}\x1b[39m`);
  if (isList) for (const row of texts) table.push(shown.map((index) => paint(shortened(row[index] ?? ''))));
  else table.push(...columns.map((name, index) => [textOf(name), paint(texts[0]?.[index] ?? '')]));
  return (
    [table.toString(), shared && `Amounts are in ${shared.toUpperCase()}.`, note].filter(Boolean).join('\n') +
    '\n'
  );
}

function rowsIn(answer: unknown): unknown {
  const content = contentOf(answer);
  return isPlainObject(content) ? (content.list ?? content.rows ?? content.summary ?? content) : content;
}

function gridFor(answer: unknown): Grid {
  return gridOf([rowsIn(answer)].flat().map((row) => (isPlainObject(row) ? row : { value: row })));
}

/** A cell's control characters must not reach the terminal. */
function textOf(value: unknown): string {
  if (value === null || value === undefined) return '';
  return (typeof value === 'string' ? value : JSON.stringify(value)).replace(
    /[\p{Cc}\p{Bidi_Control}]/gu,
    ' ',
  );
}

function shortened(text: string): string {
  return text.length > MAX_CELL_WIDTH ? `${[...text].slice(0, MAX_CELL_WIDTH - 1).join('')}…` : text;
}

function fitted(
  columns: string[],
  texts: string[][],
  { columns: wanted, width }: Layout,
): { shown: number[]; note: string } {
  if (wanted !== undefined) {
    const names = wanted.split(',').map((name) => name.trim());
    const unknown = names.find((name) => !columns.includes(name));
    if (unknown !== undefined)
      throw new Error(`there is no column ${quoted(unknown)}. These exist: ${columns.join(', ')}`);
    return { shown: names.map((name) => columns.indexOf(name)), note: '' };
  }
  let room = width - 1;
  const byImportance = columns
    .map((name, index) => ({ name, index }))
    .sort((a, b) => Number(LEADING.test(b.name)) - Number(LEADING.test(a.name)));
  const shown = byImportance
    .filter(({ name, index }, rank) => {
      room -=
        3 + texts.reduce((widest, row) => Math.max(widest, shortened(row[index] ?? '').length), name.length);
      return room >= 0 || rank === 0;
    })
    .map(({ index }) => index)
    .sort((a, b) => a - b);
  const hidden = columns.length - shown.length;
  return { shown, note: hidden > 0 ? `${hidden} more columns do not fit: see --columns and --format.` : '' };
}
