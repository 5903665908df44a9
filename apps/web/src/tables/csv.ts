/** A spreadsheet would run such text as a formula. Figures do not pass through here, so they keep their minus. */
export const csvText = (text: string) => (/^[=+\-@\t\r]/.test(text) ? `'${text}` : text);

export async function csvFile(records: string[][]): Promise<Blob> {
  const { stringify } = await import('csv-stringify/browser/esm/sync');
  // Without the byte order mark, Excel misreads anything but ASCII.
  const content = stringify(records, { bom: true, record_delimiter: 'windows', quoted_match: /[\r\n;\t]/ });
  return new Blob([content], { type: 'text/csv' });
}
