import { type PackedInvoice, packInvoice, unpackInvoice } from '#libs/events';
import type { Member } from '#libs/mrr';
import type { Invoice } from '#libs/records';

/** A ledger's `corrected` takes the place of its `lines` where corrections make others count. */
export const COUNTED_LINES_SQL = `coalesce(corrected, '[[null,' || lines || ']]')`;

export function packMembers(members: readonly Member[]): string {
  return `[${members.map(({ source, lines }) => `[${JSON.stringify(source ?? null)},[${lines.map(packInvoice).join()}]]`).join()}]`;
}

export function unpackMembers(json: string, ownSourceId: string): { sourceId: string; lines: Invoice[] }[] {
  return (JSON.parse(json) as [string | null, PackedInvoice[]][]).map(([source, lines]) => ({
    sourceId: source ?? ownSourceId,
    lines: lines.map(unpackInvoice),
  }));
}
