import { quoted } from '#domain/records';
import type { Batch } from '../batch';
import { mayBeRowNumber } from '../records/line-ids';
import type { SurveyedTable } from '../records/row';
import type { HeldLines } from './held-lines';

/** Numbers that do not start at 1 are taken for the invoices' own, but two files may still use the same ones. */
export class ReusedNumbers {
  private readonly checked = new Set<SurveyedTable>();

  constructor(private readonly held: HeldLines) {}

  /** Call before the batch is stored. Only the first numbered row of each file costs a look-up. */
  async check(table: SurveyedTable, { invoices }: Batch): Promise<void> {
    const first = this.checked.has(table)
      ? undefined
      : invoices.find(({ record }) => mayBeRowNumber(record.id));
    if (!first) return;
    this.checked.add(table);
    const { row, record } = first;
    const old = await this.held.find(record.id);
    if (!old || (['customer_id', 'date', 'plan_id'] as const).every((field) => old[field] === record[field]))
      return;
    table.warnings.add(
      `replaced the server's invoice ${record.id}, of ${quoted(old.customer_id)} on ${old.date}, and later rows may ` +
        'have replaced others. If each file numbers its own rows, import the earlier file again, and this one ' +
        'into another --source',
      row,
    );
  }
}
