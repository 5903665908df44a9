import { type PackedInvoice, packInvoice, unpackInvoice } from '#domain/events';
import type { Member, Override } from '#domain/mrr';
import type { Invoice } from '#domain/records';

/** A ledger's `corrected` takes the place of its `lines` where corrections make others count. */
export const COUNTED_LINES_SQL = `coalesce(corrected, '[[null,' || lines || ']]')`;

export function packMembers(members: readonly Member[]): string {
  const packed = members.map(
    ({ source = null, lines, overrides = [] }) =>
      `[${JSON.stringify(source)},[${lines.map(packInvoice).join()}],${JSON.stringify(overrides)}]`,
  );
  return `[${packed.join()}]`;
}

export function unpackMembers(
  json: string,
  ownSourceId: string,
): { sourceId: string; lines: Invoice[]; overrides?: Override[] }[] {
  return (JSON.parse(json) as [string | null, PackedInvoice[], Override[]?][]).map(
    ([source, lines, overrides]) => ({
      sourceId: source ?? ownSourceId,
      lines: lines.map(unpackInvoice),
      overrides,
    }),
  );
}
