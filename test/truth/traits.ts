import type { Day } from '#domain/calendar';

const CHANGES = ['price', 'plan', 'seats', 'discount', 'interval'] as const;

const EVENTS = [
  ...(['week', 'month', 'quarter', 'year'] as const).map((interval) => `plan by the ${interval}` as const),
  ...CHANGES.map((what) => `${what} changes at a renewal` as const),
  ...CHANGES.map((what) => `${what} changes in mid-period` as const),
  'starts on the 29th to 31st',
  "add-on from the base's day",
  'co-termed add-on',
  'add-on on its own day',
  'add-on on its own interval',
  'add-on dropped at a renewal',
  'add-on dropped in mid-period',
  'late renewal',
  'a few days as a gift',
  'free period',
  'pause',
  'leaves while paying nothing',
  'ends by lapse',
  'ends by free plan',
  'ends by cancellation',
  'ends by cancellation in mid-period',
  'ends by refund in mid-period',
  'stops paying',
  'stops paying and is cut off',
  'never pays',
  'return',
  'second subscription',
] as const;

const STYLES = [
  ...(['none', 'one', 'own', 'new at renewals', 'new at changes'] as const).map(
    (ids) => `ids: ${ids}` as const,
  ),
  ...(['none', 'separate', 'combined'] as const).map((numbers) => `numbers: ${numbers}` as const),
  ...(['exclusive', 'inclusive', 'last second', 'timestamps', 'no period', 'no end'] as const).map(
    (ends) => `ends: ${ends}` as const,
  ),
  ...(['on the day', 'in advance', 'late', 'in arrears'] as const).map((when) => `dated ${when}` as const),
  'item ids',
  'contracts',
  'one plan over two lines',
  'instalments',
  'several periods prepaid',
  'first stub',
  'first stub, flagged',
  'stub merged with the next period',
  'last stub',
  'unused time credited',
  'credit and charge',
  'net difference',
  'prorations on the next invoice',
  'a period split at a change',
  'restart with a credit',
  'restart with no credit',
  'whole price stated',
  'pause with no end',
] as const;

const MISHAPS = [
  'duplicate: not refunded',
  'duplicate: copy refunded',
  'duplicate: original refunded',
  'duplicate: refund names neither',
  'voided and reissued',
  'reissued and not voided',
  'goodwill refund of a part',
  'goodwill refund of a whole period',
  'credit paid out',
  'failure made good',
  'one failure among paid periods',
  'open invoice',
  'renewal written off',
  'trial as a zero line',
  'one-time charge',
  'metered usage',
] as const;

/** All that the generator claims to do. Each is noted where it is done, so that it can be counted. */
export const TRAITS = [...EVENTS, ...STYLES, ...MISHAPS];

export type Trait = (typeof TRAITS)[number];
/** What happens on a `day` after today is not counted. */
export type Note = (trait: Trait, day?: Day) => void;
