import { FILE_LIMITS } from '../limits';
import { FileError } from '../problems';
import { looksLikeData } from '../text/data-rows';

export const SAMPLE_ROWS = 50;

/** One of a file's first rows, as one delimiter splits it. */
interface Candidate {
  names: string[];
  delimiter: string;
}

/** The row with the most known column names; of equals, the first. */
export function chooseHeader<Row extends Candidate>(
  candidates: Iterable<Row>,
  isKnownName: (name: string) => boolean,
): Row | undefined {
  let best: { row: Row; score: number } | undefined;
  const widestWords = new Map<string, number>();
  for (const row of candidates) {
    const { names, delimiter } = row;
    const filled = names.filter((name) => name !== '');
    if (filled.length === 0) continue;
    const known = new Set(filled.slice(0, FILE_LIMITS.columns).filter(isKnownName)).size;
    const widthAbove = widestWords.get(delimiter) ?? 0;
    // Values such as "active" and "month" are known names too, and must not outscore an unknown header.
    if (!looksLikeData(filled)) widestWords.set(delimiter, Math.max(filled.length, widthAbove));
    else if (widthAbove > 1 && widthAbove * 2 > filled.length) continue;
    // With nothing known, the widest line makes the most useful error.
    const score = known + (known === 0 ? 1 - 1 / names.length : 0);
    if (!best || score > best.score) best = { row, score };
  }
  if (best && best.row.names.length > FILE_LIMITS.columns) {
    throw new FileError(`the header is over the limit of ${FILE_LIMITS.columns} columns`);
  }
  return best?.row;
}
