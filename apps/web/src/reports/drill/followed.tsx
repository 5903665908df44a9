import { useQuery } from '@tanstack/react-query';
import { listing, loadWhole } from '../../api/listing';
import { concerned, customer } from '../../customers/customer-link';
import { dayIn, formatDay } from '../../format/dates';
import { formatCount, formatMoney, plural } from '../../format/numbers';
import { useWorkspaceSettings } from '../../session/workspace-settings';
import { badge, money } from '../../tables/columns';
import { Table } from '../../tables/table';
import { Loaded } from '../../ui/loaded';
import { isOfLines } from '../bar/dimensions';
import type { Selection } from '../view';
import { loadSubscribers } from './subscribers';

type OnDay = Selection & { date: string };

/** Who is followed: those who were customers on a day, or those who were new in a period. */
type Start = { customersOn: OnDay } | { newIn: Selection };

interface Member {
  id: string;
  name: string | null;
  source?: string;
  startMrr: number;
}

const identityOf = ({ source, id }: Pick<Member, 'source' | 'id'>) => `${source} ${id}`;

async function membersOf(start: Start): Promise<Member[]> {
  if ('customersOn' in start) {
    const { subscribers } = await loadSubscribers(start.customersOn.date, start.customersOn);
    return subscribers.map(({ mrr, ...who }) => ({ ...who, startMrr: mrr }));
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

/** Those whose last loss under a filter on lines was no churn: they have left those lines for others. */
async function movedBy(end: OnDay): Promise<Set<string>> {
  const moved = new Set<string>();
  if (!Object.keys(end).some((name) => name === 'segment' || isOfLines(name))) return moved;
  const { rows } = await loadWhole(
    listing('/reports/movement-table', { ...end, 'selected-type': 'contraction,churn', order: 'asc' }),
  );
  for (const loss of rows) moved[loss.type === 'churn' ? 'delete' : 'add'](identityOf(concerned(loss)));
  return moved;
}

/** The API has no list behind a cohort's cell or a retention rate, so its lists are joined here. */
async function follow(start: Start, end: OnDay) {
  const [members, { subscribers, ...rest }, moved] = await Promise.all([
    membersOf(start),
    loadSubscribers(end.date, end),
    movedBy(end),
  ]);
  const mrrOf = new Map(subscribers.map((one) => [identityOf(one), one.mrr]));
  const rows = members.map((member) => {
    const mrr = mrrOf.get(identityOf(member));
    const gone = moved.has(identityOf(member)) ? 'moved' : 'churned';
    // Exchange rates alone can change an amount, so this does not call it expansion or contraction.
    return {
      ...member,
      endMrr: mrr ?? 0,
      outcome: mrr === undefined ? gone : mrr > 0 ? 'kept' : 'held_at_zero',
    };
  });
  rows.sort((a, b) => a.endMrr - a.startMrr - (b.endMrr - b.startMrr));
  return { rows, ...rest };
}

interface FollowedProps {
  name: string;
  start: Start;
  /** The filters and the `date` by which their later MRR is measured. */
  end: OnDay;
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
        const held = rows.filter(({ outcome }) => outcome === 'held_at_zero').length;
        return (
          <>
            <p>
              {plural(rows.length, 'customer')} started with {total('startMrr')}. {when},{' '}
              {rows.filter(({ endMrr }) => endMrr > 0).length} of them pay {total('endMrr')}.
              {held > 0 && ` Still counted, though paused or free for now: ${formatCount(held)}.`}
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
                badge('Outcome', (row) => row.outcome),
              ]}
            />
          </>
        );
      }}
    </Loaded>
  );
}
