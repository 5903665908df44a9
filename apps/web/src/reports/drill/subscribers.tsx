import { useQuery } from '@tanstack/react-query';
import { listing, loadWhole } from '../../api/listing';
import { customer, itself } from '../../customers/customer-link';
import { badge, money } from '../../tables/columns';
import { Table } from '../../tables/table';
import { Loaded } from '../../ui/loaded';
import type { Selection } from '../view';
import { withFilters } from './lists';
import type { Scope } from './scope';

/** Those who count as customers at the end of `day`, whether they pay or are held at zero. */
export async function loadSubscribers(day: string, selection: Selection) {
  const { rows, currency, warnings } = await loadWhole(
    listing('/reports/customer-concentration', { ...selection, date: day, include_held: true }),
  );
  return {
    subscribers: rows.map((row) => ({ ...itself(row), mrr: row.mrr })),
    currency,
    warnings,
    isConverted: rows.some((row) => row.currency !== currency),
  };
}

export const subscribersOn = (day: string, scope: Pick<Scope, 'title' | 'selection' | 'part'>) =>
  withFilters(scope, (selection) => <Subscribers name={scope.title} day={day} selection={selection} />);

function Subscribers({ name, day, selection }: { name: string; day: string; selection: Selection }) {
  const query = useQuery({
    queryKey: ['/reports/subscribers', day, selection],
    queryFn: () => loadSubscribers(day, selection),
  });
  return (
    <Loaded query={query} height={200}>
      {({ subscribers, currency }) => (
        <Table<(typeof subscribers)[number]>
          name={name}
          rows={subscribers}
          empty="Nobody is behind this figure."
          columns={[
            customer((row) => row),
            money('MRR', (row) => row.mrr, currency),
            badge('Status then', (row) => (row.mrr > 0 ? 'paying' : 'held_at_zero')),
          ]}
        />
      )}
    </Loaded>
  );
}
