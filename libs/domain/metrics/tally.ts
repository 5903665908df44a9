export const TALLY_FIELDS = [
  'new',
  'expansion',
  'contraction',
  'churn',
  'reactivation',
  'new_customers',
  'expansion_customers',
  'contraction_customers',
  'churn_customers',
  'reactivation_customers',
  'customers_diff',
  'quantity_diff',
  // The last three are about the customers who counted when the period opened.
  'opening_customers_lost',
  'opening_net_change',
  'opening_gross_loss',
] as const;

/** What happened in one period. Every field adds up across customers, which is what makes rollups possible. */
export type Tally = Record<(typeof TALLY_FIELDS)[number] | 'fx_adjustment', bigint>;

/** By period index. */
export type Tallies = Map<number, Tally>;

const EMPTY_TALLY = Object.fromEntries(
  [...TALLY_FIELDS, 'fx_adjustment'].map((field) => [field, 0n]),
) as Tally;

export function emptyTally(): Tally {
  return { ...EMPTY_TALLY };
}

export function mrrDiffOf(tally: Tally): bigint {
  return tally.new + tally.expansion + tally.contraction + tally.churn + tally.reactivation;
}
