/** Makes a function that gives the code of a state from any of its spellings, or null. */
export function stateReader(
  country: string,
  spellingsByCode: Record<string, string[]>,
): (state: string | null) => string | null {
  const codes = new Map(
    Object.entries(spellingsByCode).flatMap(([code, spellings]) =>
      [code, ...spellings].map((spelling) => [simplify(spelling), code]),
    ),
  );
  const isoPrefix = new RegExp(`^${country}-`, 'i');
  return (state) => codes.get(simplify((state ?? '').trim().replace(isoPrefix, ''))) ?? null;
}

function simplify(spelling: string): string {
  return spelling
    .normalize('NFD')
    .toUpperCase()
    .replaceAll('&', 'AND')
    .replace(/[^A-Z0-9]/g, '');
}
