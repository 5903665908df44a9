import { listing } from '../api/listing';
import { CORRECTION_COLUMNS } from '../audit/correction-columns';
import { useSession } from '../session/session';
import { PagedTable } from '../tables/paged-table';
import { Table } from '../tables/table';
import { Card } from '../ui/layout';
import { Loaded } from '../ui/loaded';
import { ExcludeCustomer, Merge, SetMrr } from './correction-actions';
import { type Customer, useExplanation } from './explanation';

export function CustomerCorrections({ customer }: { customer: Customer }) {
  const query = useExplanation(customer);
  const canList = useSession().can('corrections.read');
  const table = { name: 'Corrections', empty: 'No correction is in force.' };
  return (
    <Card
      title="Corrections"
      note={
        query.data?.corrections.length === 0
          ? 'None is in force'
          : 'They change the figures, and leave the records alone'
      }
      actions={
        !customer.left_out && (
          <>
            {query.data && <SetMrr explanation={query.data} />}
            <Merge customer={customer} />
            <ExcludeCustomer customer={customer} />
          </>
        )
      }
    >
      {/* A customer who is set aside has no explanation, and a correction may be the cause. */}
      {query.isError && canList ? (
        <PagedTable
          {...table}
          source={listing('/corrections', { customer_id: customer.id, status: 'active' })}
          columns={() => CORRECTION_COLUMNS}
        />
      ) : (
        <Loaded query={query} height={0}>
          {({ corrections }) =>
            corrections.length > 0 && (
              <Table {...table} rows={[...corrections].reverse()} columns={CORRECTION_COLUMNS} />
            )
          }
        </Loaded>
      )}
    </Card>
  );
}
