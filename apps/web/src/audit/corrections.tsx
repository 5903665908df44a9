import { listing } from '../api/listing';
import { customer } from '../customers/customer-link';
import { PagedTable } from '../tables/paged-table';
import { Card } from '../ui/layout';
import { Picker } from '../ui/picker';
import { useParameter } from '../ui/use-parameter';
import { type Correction, CORRECTION_COLUMNS } from './correction-columns';

const STATUSES = [
  ['', 'All'],
  ['active', 'In force'],
  ['undone', 'Undone'],
] as const;

const COLUMNS = [
  customer<Correction>((row) => ({ id: row.customer_id, source: row.data_source })),
  ...CORRECTION_COLUMNS,
];

export function Corrections() {
  const [shown, setShown] = useParameter('show');
  const status = STATUSES.find(([value]) => value === shown)?.[0] || undefined;
  return (
    <Card
      title="Corrections"
      note="They are made on a customer’s page, leave the records alone, and hold after a new import."
      actions={<Picker label="Status" value={status ?? ''} options={STATUSES} onChange={setShown} />}
    >
      <PagedTable
        name="Corrections"
        source={listing('/corrections', { status })}
        columns={() => COLUMNS}
        empty="There is no correction to show."
      />
    </Card>
  );
}
