import { type Batch, batchesOf, placed, studyRows } from './batch';
import { EarlierLines } from './earlier/earlier-lines';
import type { HeldLines } from './earlier/held-lines';
import type { ReadOptions } from './options';
import type { Catalog } from './records/catalog';
import { DoubtfulRows } from './records/doubtful-rows';
import { LineReader } from './records/line-reader';
import { RepeatedIds } from './records/repeated-ids';
import type { SurveyedTable } from './records/row';
import { VendorFiles } from './vendors/vendor-files';

/** Reads the files of invoices and periods, once their customers and plans are in the catalog. */
export async function* readLines(
  tables: readonly SurveyedTable[],
  catalog: Catalog,
  options: ReadOptions,
  held: HeldLines | undefined,
): AsyncGenerator<Batch> {
  const vendors = new VendorFiles(tables, options);
  const lineTables = vendors.lineTables();
  const earlier = new EarlierLines(lineTables, catalog);
  if (held)
    await earlier.load(held, vendors.needsHeldLines ? (line) => vendors.addHeldLine(line) : undefined);
  const ids = new RepeatedIds();

  yield* vendors.beforeLines();
  for (const table of lineTables) {
    const termsOf = await vendors.termsReaderOf(table);
    const reader = new LineReader(table, catalog, options, await earlier.begin(table));
    if (mustInferIntervals(table, catalog, options)) {
      await studyRows(table, (row) => termsOf(row).forEach((terms) => reader.study(row, terms)));
      reader.evidence.conclude();
    }
    const doubts = new DoubtfulRows();
    const batches = batchesOf(table, (row, batch) => {
      for (const terms of termsOf(row)) {
        const { invoice, newCustomer, newPlan } = reader.read(row, terms);
        if (newCustomer) batch.derivedCustomers.push(placed(row, newCustomer));
        if (newPlan) batch.derivedPlans.push(placed(row, newPlan));
        const isNew = ids.addNew(row, invoice.id);
        batch.invoices.push(placed(row, invoice, !isNew));
        doubts.check(row, invoice);
        earlier.add(row, invoice, isNew);
        vendors.addLine(row, invoice);
      }
    });
    for await (const batch of batches) {
      await earlier.check(table, batch);
      yield batch;
    }
    doubts.finish();
  }
  yield* vendors.afterLines(ids);
  yield await earlier.finish();
}

/** Inference costs one more pass over the file. */
function mustInferIntervals(
  { layout, survey }: SurveyedTable,
  catalog: Catalog,
  options: ReadOptions,
): boolean {
  if (layout.kind !== 'invoices' || !layout.price || options.interval) return false;
  return [...survey.plansWithoutInterval].some((reference) => !catalog.findPlan(reference, null));
}
