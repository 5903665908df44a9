import type { Random } from '../../apps/cli/src/demo';
import { GRACE_DAYS, type Life } from './life';
import { between } from './offers';
import type { Movement } from './true-history';

export type Style = ReturnType<typeof chooseStyle>;

/** A month in arrears, the days until its invoice, and the grace. */
const ARREARS_WAIT_DAYS = 31 + 5 + GRACE_DAYS;

/** One seller's habits. A habit is left out only where it could not tell this life honestly. */
export function chooseStyle(random: Random, life: Life, history: Movement[]) {
  const contracts = suitsContracts(life) && random.chance(0.3);
  const arrears = !contracts && suitsArrears(life, history) && random.chance(0.35);
  const dating = arrears
    ? ('in arrears' as const)
    : random.pick(['on the day', 'on the day', 'on the day', 'in advance', 'late'] as const);
  const ends = random.pick([
    'exclusive',
    'exclusive',
    'inclusive',
    'last second',
    'timestamps',
    dating === 'on the day' ? 'no period' : 'no end',
  ] as const);
  const numbers = random.pick(['none', 'separate', 'combined', 'combined'] as const);
  const itemIds = !contracts && random.chance(0.25);
  return {
    contracts,
    dating,
    /** How far an invoice's date is from the day that `dating` goes by. */
    datingDays: arrears ? random.below(6) : between(random, 1, 12),
    ends,
    secondOfDay: random.below(86_000),
    numbers,
    ids: chooseIds(random, life, contracts),
    itemIds,
    splitsSeats: numbers !== 'none' && !itemIds && random.chance(0.3),
    instalmentMonths: random.pick([0, 0, 0, 1, 3]),
    prepaidTerms: arrears ? 1 : random.pick([1, 1, 1, 1, 1, 1, 1, 2, 3, 6, 18]),
    mergesStub: !arrears && random.chance(0.3),
    flagsStubs: random.chance(0.5),
    netsChanges: random.chance(0.4),
    defersProrations: random.chance(0.25),
    creditsUpgrades: random.chance(0.5),
    lastPeriod: random.pick(['stub', 'credited', 'kept'] as const),
    statesWholePrice: random.chance(0.1),
    statesPauseEnd: random.chance(0.6),
    statesFreeAsDiscount: random.chance(0.6),
  };
}

function chooseIds(random: Random, { subscriptions, hasTwoAtOnce }: Life, contracts: boolean) {
  const ids = random.pick(['none', 'one', 'own', 'new at renewals', 'new at changes'] as const);
  const renewsTogether = subscriptions.every(({ items }) => !items.some((item) => item.hasOwnCalendar));
  const fits = ids.startsWith('new') ? renewsTogether : !hasTwoAtOnce;
  return fits && !contracts ? ids : 'own';
}

function suitsContracts({ subscriptions }: Life): boolean {
  return subscriptions.every(
    ({ items, ending }) =>
      ending?.how !== 'refund' &&
      items.length === 1 &&
      items[0]!.terms.every(({ kind, offer }) => kind === 'paid' && offer.interval !== 'week'),
  );
}

/** In arrears the latest weeks have no lines yet, so nothing could tell of a movement in them. */
function suitsArrears({ subscriptions, today }: Life, history: Movement[]): boolean {
  return (
    history.every(([day]) => day < today - ARREARS_WAIT_DAYS) &&
    subscriptions.every(
      ({ items, ending }) =>
        ending?.how !== 'refund' &&
        items.every(({ terms }) =>
          terms.every(({ kind, offer }) => kind !== 'unpaid' && ['week', 'month'].includes(offer.interval)),
        ),
    )
  );
}
