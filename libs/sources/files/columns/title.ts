import { currencyCode } from '#domain/money';

/** Why the rows above the header should not be passed over in silence; null for a plain title. */
export function titleWarning(
  above: readonly string[][],
  names: readonly string[],
  headerRow: number,
): string | null {
  const filled = (cells: readonly string[]) => cells.filter(Boolean).length;
  if (above.some((cells) => /\d/.test(cells.join()) && filled(cells) >= filled(names))) {
    return `the header is row ${headerRow}, and the full rows above it were not read`;
  }
  const title = above.flat().join(' ');
  const codes = title.match(/\b[A-Z]{3}\b/g)?.filter((code) => code !== 'ALL' && currencyCode(code));
  const unit = /\b(thousands|millions|cents|000s)\b|[€£¥]/i.exec(title)?.[0] ?? codes?.[0];
  return unit ? `the title mentions "${unit}", but units and currencies are read only from the table` : null;
}
