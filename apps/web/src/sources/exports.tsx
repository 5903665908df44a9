import { useState } from 'react';
import { download } from '../api/client';
import { DownloadButton } from '../ui/download-button';
import { Card } from '../ui/layout';
import { Warnings } from '../ui/notice';

const FILES = [
  ['customers.csv', 'Customers', 'Everyone, with their custom variables'],
  ['mrr-movements.csv', 'MRR movements', 'Each movement of each customer'],
  ['mrr-growth.csv', 'MRR by month', 'Movements and totals'],
] as const;

export function Exports() {
  const [warnings, setWarnings] = useState<string[]>([]);
  async function save(file: string) {
    const headers = await download(`/exports/${file}`, file);
    setWarnings(JSON.parse(headers.get('x-runrate-warnings') ?? '[]') as string[]);
  }
  return (
    <Card
      title="All history"
      note="Unlike a table's own CSV, these hold amounts in minor units: 4900 is 49.00."
    >
      <Warnings of={warnings} />
      {FILES.map(([file, name, description]) => (
        <div key={file} className="spread">
          <p>
            <strong>{name}</strong> <span className="note">{description}</span>
          </p>
          <div className="actions fixed">
            <DownloadButton label="CSV" subject={name} run={() => save(file)} />
          </div>
        </div>
      ))}
    </Card>
  );
}
