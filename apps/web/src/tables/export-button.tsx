import { saveFile } from '../api/client';
import { useView } from '../reports/view';
import { useSession } from '../session/session';
import { DownloadButton } from '../ui/download-button';
import type { Column } from './columns';
import { csvFile, csvText } from './csv';

type Records = string[][];

export function recordsOf<Row>(columns: Column<Row>[], rows: readonly Row[]): Records {
  const fields = columns.flatMap(({ exported }) => exported);
  return [
    fields.map(({ title }) => csvText(title)),
    ...rows.map((row) => fields.map(({ value }) => value(row))),
  ];
}

export function ExportButton({ name, records }: { name: string; records: () => Records | Promise<Records> }) {
  const { knownAt } = useView();
  if (!useSession().can('exports.create')) return null;
  // The file outlives the notice that says so.
  const subject = knownAt ? `${name} known at ${knownAt}` : name;
  const fileName = `${subject.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '-')}.csv`;
  return (
    <DownloadButton
      label="CSV"
      subject={name}
      run={async () => saveFile(fileName, await csvFile(await records()))}
    />
  );
}
