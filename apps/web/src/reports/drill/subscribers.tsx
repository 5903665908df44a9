import { useQuery } from '@tanstack/react-query';
import { customer } from '../../customers/customer-link';
import { badge, money } from '../../tables/columns';
import { Table } from '../../tables/table';
import { Loaded } from '../../ui/loaded';
import type { Selection } from '../view';
import { withFilters } from './lists';
import type { Scope } from './scope';
import { isSubscriber, type Standing, standingsOn } from './standings';

/** Those who count as customers at the end of `day`, whether they pay or are held at zero. */
export const subscribersOn = (day: string, scope: Pick<Scope, 'title' | 'selection' | 'part'>) =>
  withFilters(scope, (selection) => <Subscribers name={scope.title} day={day} selection={selection} />);

function Subscribers({ name, day, selection }: { name: string; day: string; selection: Selection }) {
  const query = useQuery({
    queryKey: ['/reports/standings', day, selection],
    queryFn: () => standingsOn(day, selection),
  });
  return (
    <Loaded query={query} height={200}>
      {({ standings, currency }) => (
        <Table<Standing>
          name={name}
          rows={standings.filter(isSubscriber)}
          empty="Nobody is behind this figure."
          columns={[
            customer((row) => row),
            money('MRR', (row) => row.mrr, currency),
            badge('Status then', (row) => row.state),
          ]}
        />
      )}
    </Loaded>
  );
}
