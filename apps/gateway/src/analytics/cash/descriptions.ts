import { type CashDocument, inLineOrder, type Part } from '#domain/cash';
import { textArray } from '#platform/database';
import { type PackedInvoice, unpackInvoice } from '#domain/events';
import type { ReportContext } from '../engine/report-context';

/** The words for a document, or for some of its parts. */
export type Describe = (document: CashDocument<Part>, parts?: readonly Part[]) => string;

const LAST_RESORT = { refund: 'Refund', charge: 'One-time charge' };

/** Ledgers leave descriptions out, so they are read from the records, for the documents shown only. */
export async function loadDescriptions(
  { tx, plans }: ReportContext,
  documents: CashDocument<Part>[],
): Promise<Describe> {
  const shown = documents.flatMap(({ customer, parts }) =>
    parts.map(({ line }) => ({ sourceId: line.traits.source ?? customer.sourceId, id: line.record.id })),
  );
  const rows = tx.stream<{ source_id: string; record: string }>(
    `SELECT source_id, record FROM invoices
     WHERE (source_id, id) IN (SELECT source::uuid, line COLLATE "C" FROM unnest($1::text[], $2::text[]) shown (source, line))`,
    [textArray(shown.map(({ sourceId }) => sourceId)), textArray(shown.map(({ id }) => id))],
  );
  const written = new Map<string, string | null>();
  for await (const row of rows) {
    const { id, description } = unpackInvoice(JSON.parse(row.record) as PackedInvoice);
    written.set(row.source_id + id, description);
  }

  const wordsFor = (sourceId: string, { line: { record, traits } }: Part): string =>
    written.get(sourceId + record.id) ??
    (traits.planId === null
      ? LAST_RESORT[record.type === 'refund' ? 'refund' : 'charge']
      : plans.nameOf(sourceId, traits.planId));
  return (document, parts = document.parts) =>
    [
      ...new Set(
        inLineOrder(parts).map((part) =>
          wordsFor(part.line.traits.source ?? document.customer.sourceId, part),
        ),
      ),
    ].join(', ');
}
