import { useQuery } from '@tanstack/react-query';
import { listing, loadWhole } from '../../api/listing';
import { concerned, customer, itself } from '../../customers/customer-link';
import { dayIn, formatDay } from '../../format/dates';
import { formatMoney, plural } from '../../format/numbers';
import { useWorkspaceSettings } from '../../session/workspace-settings';
import { badge, money } from '../../tables/columns';
import { Table } from '../../tables/table';
import { Loaded } from '../../ui/loaded';
import type { Selection } from '../view';

/** Who is followed: those who paid on a day, or those who were new in a period. */
type Start = { payingOn: Selection } | { newIn: Selection };

interface Member {
  id: string;
  name: string | null;
  source?: string;
  startMrr: number;
}

const identityOf = ({ source, id }: Pick<Member, 'source' | 'id'>) => `${source} ${id}`;

async function membersOf(start: Start): Promise<Member[]> {
  if ('payingOn' in start) {
    const { rows } = await loadWhole(listing('/reports/customer-concentration', start.payingOn));
    return rows.map((row) => ({ ...itself(row), startMrr: row.mrr }));
  }
  const { rows } = await loadWhole(
    listing('/reports/movement-table', { ...start.newIn, 'selected-type': 'new' }),
  );
  // Someone who starts in two currencies has two movements.
  const members = new Map<string, Member>();
  for (const row of rows) {
    const member = members.get(identityOf(concerned(row))) ?? { ...concerned(row), startMrr: 0 };
    members.set(identityOf(member), { ...member, startMrr: member.startMrr + row.mrr_change_base_currency });
  }
  return [...members.values()];
}

/** The API has no list behind a cohort's cell or a retention rate, so two of its lists are joined here. */
async function follow(start: Start, end: Selection) {
  const [members, paying] = await Promise.all([
    membersOf(start),
    loadWhole(listing('/reports/customer-concentration', end)),
  ]);
  const mrrByCustomer = new Map(paying.rows.map((row) => [identityOf(itself(row)), row.mrr]));
  const rows = members.map((member) => ({ ...member, endMrr: mrrByCustomer.get(identityOf(member)) ?? 0 }));
  rows.sort((a, b) => a.endMrr - a.startMrr - (b.endMrr - b.startMrr));
  const { currency, warnings } = paying;
  return { rows, currency, warnings, isConverted: paying.rows.some((row) => row.currency !== currency) };
}

interface FollowedProps {
  name: string;
  start: Start;
  /** The filters and the `date` by which their later MRR is measured. */
  end: Selection & { date: string };
}

export function Followed({ name, start, end }: FollowedProps) {
  const query = useQuery({ queryKey: ['/reports/followed', start, end], queryFn: () => follow(start, end) });
  const today = dayIn(useWorkspaceSettings().timezone);
  const when = end.date < today ? `On ${formatDay(end.date)}` : 'Today';
  return (
    <Loaded query={query} height={200}>
      {({ rows, currency, isConverted }) => {
        const total = (field: 'startMrr' | 'endMrr') =>
          formatMoney(
            rows.reduce((sum, row) => sum + row[field], 0),
            currency,
          );
        return (
          <>
            <p>
              {plural(rows.length, 'customer')} started with {total('startMrr')}. {when},{' '}
              {rows.filter(({ endMrr }) => endMrr > 0).length} of them pay {total('endMrr')}.
            </p>
            {isConverted && (
              <p className="note">
                A change includes that of exchange rates. Each amount is rounded by itself, so their sum can
                differ slightly from the report's.
              </p>
            )}
            <Table<(typeof rows)[number]>
              name={name}
              rows={rows}
              empty="Nobody is behind this figure."
              columns={[
                customer((row) => row),
                money('MRR at the start', (row) => row.startMrr, currency),
                money('MRR at the end', (row) => row.endMrr, currency),
                money('Change', (row) => row.endMrr - row.startMrr, currency),
                // Exchange rates alone can change an amount, so this does not call it expansion or contraction.
                badge('Outcome', (row) => (row.endMrr === 0 ? 'churned' : 'kept')),
              ]}
            />
          </>
        );
      }}
    </Loaded>
  );
}
