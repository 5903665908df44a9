import { quoted } from '#domain/records';
import { describeColumn } from './columns/column';
import type { ReadOptions } from './options';
import { FileError } from './problems';
import { knownNameTest, type Table } from './table';

/** A sheet of a workbook, or a list of a JSON file. */
export interface Part {
  label: string;
  names: readonly string[];
  open(name: string): Table;
}

/** With this many known columns, a part was meant to be read, and passing over it would lose its rows. */
const SURELY_RECORDS = 3;
const OF_A_RECORD = /^(id|email|interval|start_date|status|(customer|invoice|subscription)_.*)$/;

/** Opens the parts of a file that hold records, and passes over notes and summaries with a warning. */
export function readableTables(
  file: string,
  parts: readonly Part[],
  options: ReadOptions,
  noun: 'sheet' | 'list',
): Table[] {
  const [only] = parts;
  if (only && parts.length === 1) return [only.open(file)];
  const tables: Table[] = [];
  const passedOver: string[] = [];
  for (const part of parts) {
    const isChosen = noun === 'sheet' && Boolean(options.sheets?.length);
    try {
      const table = part.open(`${file} [${part.label}]`);
      if (isChosen || holdsRecords(table, part.label)) tables.push(table);
      else passedOver.push(`the ${noun} ${quoted(part.label)} was not read: it has no id or email column`);
    } catch (cause) {
      if (!(cause instanceof FileError)) throw cause;
      if (isChosen || !isAside(part, options)) {
        const fix = noun === 'sheet' ? '. To read only some sheets, pass --sheet NAME' : '';
        throw new FileError(`${noun} ${quoted(part.label)}: ${cause.message}${fix}`, { cause });
      }
      passedOver.push(`the ${noun} ${quoted(part.label)} was not read: ${cause.message}`);
    }
  }
  if (tables.length === 0) throw new FileError(passedOver.join('; '));
  for (const warning of passedOver) tables[0]?.warnings.add(warning);
  return tables;
}

/** Any list with a "Name" passes for customers. */
function holdsRecords({ layout }: Table, label: string): boolean {
  const { id, name, email } = layout.columns;
  return (
    layout.kind !== 'customers' ||
    id !== name ||
    email !== undefined ||
    /customer|account|client/i.test(label)
  );
}

/** A summary has months and totals, but nothing that belongs to one customer or line. */
function isAside({ names }: Part, options: ReadOptions): boolean {
  const fields = names.map((name) => describeColumn(name, 0).field ?? '');
  const has = (pattern: RegExp) => fields.some((field) => pattern.test(field));
  const hasEnough = names.filter(knownNameTest(options)).length >= SURELY_RECORDS || has(/date$/);
  return !(hasEnough && has(OF_A_RECORD));
}
