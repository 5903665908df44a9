import { useState } from 'react';
import type { Schemas } from '../api/client';
import { prose, text } from '../tables/columns';
import { Table } from '../tables/table';
import { Card, Switch } from '../ui/layout';
import { Loaded } from '../ui/loaded';
import { type Customer, useExplanation } from './explanation';
import { lineColumns } from './line-columns';

type Line = Schemas['UnmovingLine'];

const KINDS = {
  ignored: { name: 'Ignored lines', note: 'These do not count as MRR', empty: 'No line is ignored.' },
  steady: {
    name: 'Steady lines',
    note: 'These count, and left MRR as it was',
    empty: 'There is no such line.',
  },
};

export function UnmovingLines({ customer }: { customer: Customer }) {
  const query = useExplanation(customer);
  const [kind, setKind] = useState<keyof typeof KINDS>('ignored');
  const { name, note, empty } = KINDS[kind];
  const counted = (label: string, lines?: Line[]) => (lines ? `${label} (${lines.length})` : label);
  return (
    <Card
      title="Lines that moved nothing"
      note={note}
      actions={
        <Switch
          label="Kind of line"
          value={kind}
          onChange={setKind}
          options={[
            ['ignored', counted('Ignored', query.data?.ignored)],
            ['steady', counted('Steady', query.data?.steady)],
          ]}
        />
      }
    >
      <Loaded query={query}>
        {(explanation) => (
          <Table<Line>
            key={kind}
            name={name}
            rows={[...explanation[kind]].reverse()}
            empty={empty}
            columns={[
              ...lineColumns<Line>(customer.id),
              text('Rule', (row) => row.rule),
              prose('Reason', (row) => row.reason),
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}
