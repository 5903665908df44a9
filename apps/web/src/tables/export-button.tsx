import { saveFile } from '../api/client';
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
  if (!useSession().can('exports.create')) return null;
  const fileName = `${name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '-')}.csv`;
  return (
    <DownloadButton
      label="CSV"
      subject={name}
      run={async () => saveFile(fileName, await csvFile(await records()))}
    />
  );
}
