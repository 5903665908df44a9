/** Stored and sought in this form, since folding the case of every row for each search is slow. */
export function searchText(...parts: (string | null)[]): string {
  return parts.map((part) => (part ?? '').normalize().toLowerCase().replaceAll('ς', 'σ')).join('\n');
}
