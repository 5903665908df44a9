// A ledger's lines, with every earlier version of them.
import type { PackedInvoice } from '#domain/events';

/** Three JSON arrays. `stamps` has the business time at which each of `lines` was recorded. */
export interface LineHistory {
  lines: string;
  stamps: string;
  former: string;
}

/** A version with its time, or just the id where the line was deleted. One line's are in the order of the log. */
type Former = [at: number, version: PackedInvoice | string];

export interface LineEdit {
  at: number;
  /** Null for all of the customer's lines. */
  id: string | null;
  /** The packed line; null for a deletion. */
  json: string | null;
}

export const NO_HISTORY: LineHistory = { lines: '[]', stamps: '[]', former: '[]' };

const joined = (array: string, more: string): string =>
  array === '[]' ? more : more === '[]' ? array : `${array.slice(0, -1)},${more.slice(1)}`;

type Edited = LineHistory & { parsed: PackedInvoice[]; changedAt: number };

/** The history after these edits, its lines parsed, and the time of its latest change. */
export function edited(history: LineHistory, edits: readonly LineEdit[]): Edited {
  const stored = JSON.parse(history.lines) as PackedInvoice[];
  const storedStamps = JSON.parse(history.stamps) as number[];
  const ids = new Set<string | null>(stored.map(([id]) => id));
  const onlyAdds = edits.every(({ id, json }) => json !== null && ids.size < ids.add(id).size);
  const { kept, keptStamps, added, former } = onlyAdds
    ? { kept: stored, keptStamps: storedStamps, added: edits, former: [] }
    : replayed(stored, storedStamps, edits);

  const addedText = `[${added.map(({ json }) => json).join()}]`;
  const stamps = keptStamps.concat(added.map(({ at }) => at));
  const allFormer = joined(history.former, `[${former.join()}]`);
  const formerStamps = allFormer === '[]' ? [] : (JSON.parse(allFormer) as Former[]).map(([at]) => at);
  return {
    lines: joined(kept.length === stored.length ? history.lines : JSON.stringify(kept), addedText),
    stamps: JSON.stringify(stamps),
    former: allFormer,
    parsed: kept.concat(JSON.parse(addedText) as PackedInvoice[]),
    changedAt: stamps.concat(formerStamps).reduce((latest, at) => Math.max(latest, at), -Infinity),
  };
}

/** The stored lines that stay as they are, the last versions of the others, and the versions that those replace. */
function replayed(stored: PackedInvoice[], stamps: number[], edits: readonly LineEdit[]) {
  const current = new Map<string, { at: number; line?: PackedInvoice; json: string | null }>();
  stored.forEach((line, index) => current.set(line[0], { at: stamps[index] ?? 0, line, json: null }));
  const former: string[] = [];
  for (const { at, id: only, json } of edits) {
    for (const id of only === null ? [...current.keys()] : [only]) {
      const before = current.get(id);
      const text = before && (before.json ?? JSON.stringify(before.line));
      if (text === json) continue;
      // A version that was replaced in the instant of its making was never the known one.
      if (before && before.at !== at) former.push(`[${before.at},${text}]`);
      if (before && json === null) former.push(JSON.stringify([at, id]));
      current.delete(id);
      if (json !== null) current.set(id, { at, json });
    }
  }
  const versions = [...current.values()];
  return {
    kept: versions.flatMap(({ line }) => (line ? [line] : [])),
    keptStamps: versions.flatMap(({ line, at }) => (line ? [at] : [])),
    added: versions.filter(({ line }) => !line),
    former,
  };
}

/** The lines as they were known at an instant. */
export function linesAt({ lines, stamps, former }: LineHistory, instant: number): PackedInvoice[] {
  const times = JSON.parse(stamps) as number[];
  const known = (JSON.parse(lines) as PackedInvoice[]).filter((_, index) => (times[index] ?? 0) <= instant);
  if (former === '[]') return known;
  const byId = new Map<string, PackedInvoice>();
  for (const [at, version] of JSON.parse(former) as Former[]) {
    if (at > instant) continue;
    if (typeof version === 'string') byId.delete(version);
    else byId.set(version[0], version);
  }
  for (const line of known) byId.set(line[0], line);
  return [...byId.values()];
}
