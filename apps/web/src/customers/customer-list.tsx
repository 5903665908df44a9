import type { Schemas } from '../api/client';
import { listing } from '../api/listing';
import type { Query } from '../api/reads';
import { countryName } from '../format/words';
import { optionsOf } from '../forms/fields';
import { ViewBar } from '../reports/bar/view-bar';
import { useView } from '../reports/view';
import { badge, type Column, day, money, text } from '../tables/columns';
import { PagedTable } from '../tables/paged-table';
import { Card, Page } from '../ui/layout';
import { Picker } from '../ui/picker';
import { SearchBox } from '../ui/search-box';
import { useParameter, useSetParameters } from '../ui/use-parameter';
import { customer, itself } from './customer-link';

const STATUSES = [
  ['all', 'Any status'],
  ['active paused', 'All subscribers'],
  ['active', 'Active or past due'],
  ...optionsOf(['past_due', 'paused', 'trialing', 'trial_ended', 'lead', 'canceled']),
] as const;

type Row = Schemas['CustomerView'];

const columns = (currency: string): Column<Row>[] => [
  { ...customer<Row>(itself), sort: 'name' },
  { ...badge<Row>('Status', (row) => row.status), sort: 'status' },
  { ...money<Row>('MRR', (row) => row.mrr, currency), sort: 'mrr' },
  { ...money<Row>('Paid in all', (row) => row.total_paid_base_currency, currency), sort: 'total_paid' },
  { ...day<Row>('Customer since', (row) => row.paid_started), sort: 'paid_started' },
  { ...text<Row>('Country', (row) => row.country && countryName(row.country)), sort: 'country' },
  text('Mail address', (row) => row.email),
];

export default function CustomerList() {
  const { selection } = useView();
  const set = useSetParameters();
  const [search, setSearch] = useParameter('q');
  // Not `status`, which as a filter would follow someone into the reports.
  const [status, setStatus] = useParameter('show', 'all');
  const [sort] = useParameter('sort', 'mrr');
  const order = useParameter('order')[0] === 'asc' ? 'asc' : 'desc';
  function onSort(by: string) {
    const startsAscending = ['name', 'status', 'country'].includes(by);
    set({ sort: by, order: (by === sort ? order === 'desc' : startsAscending) ? 'asc' : '' });
  }
  const query = { status, ...selection, q: search || undefined, sort, order } as Query<'/customers'>;
  return (
    <Page title="Customers">
      <ViewBar without={['dates', 'interval', 'breakdown']} />
      <Card
        title="Customers and leads"
        actions={
          <>
            <SearchBox label="Search customers" value={search} onChange={(typed) => setSearch(typed, true)} />
            {!selection.status && (
              <Picker label="Status" value={status} options={STATUSES} onChange={setStatus} />
            )}
          </>
        }
      >
        <PagedTable
          name="Customers"
          source={listing('/customers', query)}
          columns={columns}
          sorting={{ by: sort, order, onSort }}
          empty="No customer matches."
        />
      </Card>
    </Page>
  );
}
