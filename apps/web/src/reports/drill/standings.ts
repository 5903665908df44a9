// The API ranks those who pay on a day. Those held at zero count as customers too, and are found from their movements.
import type { Schemas } from '../../api/client';
import { listing, loadWhole } from '../../api/listing';
import { read } from '../../api/reads';
import { concerned, itself } from '../../customers/customer-link';
import { isOfLines } from '../bar/dimensions';
import type { Selection } from '../view';

type Movement = Schemas['MovementView'];

export interface Standing {
  id: string;
  name: string | null;
  source?: string;
  mrr: number;
  /** `moved` has left the lines that the filters select for others, which is not churn. */
  state: 'paying' | 'held_at_zero' | 'moved' | 'churned';
}

export const identityOf = ({ source, id }: Pick<Standing, 'source' | 'id'>) => `${source} ${id}`;

export const isSubscriber = ({ state }: Standing) => state === 'paying' || state === 'held_at_zero';

/** Everyone who has been a customer by the end of `day`, and how they stand then. */
export async function standingsOn(day: string, selection: Selection) {
  const query = { ...selection, date: day };
  const [paying, losses] = await Promise.all([
    loadWhole(listing('/reports/customer-concentration', query)),
    loadWhole(listing('/reports/movement-table', { ...query, 'selected-type': 'contraction,churn' })),
  ]);
  const payers = paying.rows.map((row): Standing => ({ ...itself(row), mrr: row.mrr, state: 'paying' }));
  const payerIds = new Set(payers.map(identityOf));
  const others = latestOfEach(losses.rows)
    .map((loss): Standing => ({ ...concerned(loss), mrr: 0, state: stateAfter(loss) }))
    .filter((one) => !payerIds.has(identityOf(one)));
  const { currency, warnings } = paying;
  return {
    standings: [...payers, ...(await confirmed(others, day, selection))],
    currency,
    warnings,
    isConverted: paying.rows.some((row) => row.currency !== currency),
  };
}

function latestOfEach(losses: Movement[]): Movement[] {
  const latest = new Map<string, Movement>();
  for (const loss of losses) {
    const identity = identityOf(concerned(loss));
    const { date = '' } = latest.get(identity) ?? {};
    // Someone who leaves in two currencies has a contraction and a churn on one day.
    if (loss.date > date || (loss.date === date && loss.type === 'churn')) latest.set(identity, loss);
  }
  return [...latest.values()];
}

/** Of someone who pays nothing for what is selected. */
function stateAfter({ type, mrr_after, subtype }: Movement): Standing['state'] {
  if (type === 'churn') return 'churned';
  return mrr_after === 0 || subtype === 'paused' || subtype === 'discount' ? 'held_at_zero' : 'moved';
}

/** Under a filter on lines a hold can end with no movement, as by resuming on another plan. The report knows. */
async function confirmed(standings: Standing[], day: string, selection: Selection): Promise<Standing[]> {
  const picksLines = Object.keys(selection).some((name) => name === 'segment' || isOfLines(name));
  if (!picksLines || !standings.some(isSubscriber)) return standings;
  const countedOn = async (date: string) =>
    (
      await read('/reports/mrr', { query: { ...selection, date, interval: 'day', breakdown: 'customer' } })
    ).result.at(-1);
  // The end of a running period has not come, and has no row.
  const counted = ((await countedOn(`${day}-${day}`)) ?? (await countedOn('this-day')))?.breakdown ?? {};
  return standings.map((one) =>
    isSubscriber(one) && !counted[one.id]?.total_customers ? { ...one, state: 'moved' } : one,
  );
}
