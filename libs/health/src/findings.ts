import type { Converter } from '#libs/fx';
import { spellMoney } from '#libs/money';

/** Each kind of likely mistake, and what to call several of it. */
export const FINDING_KINDS = {
  duplicate: 'suspected duplicates',
  overlap: 'overlapping periods',
  period_mismatch: 'periods that do not fit their plan',
  unusual_amount: 'amounts about 100 times off the usual',
  missing_rate: 'currencies with no exchange rate',
  overdue_renewal: 'renewals overdue within the grace',
};

export type FindingKind = keyof typeof FINDING_KINDS;

export interface Finding {
  kind: FindingKind;
  description: string;
  /** The first few, if there are many. */
  invoiceIds: string[];
  currency: string;
  /** By how much MRR is or was off if this is a mistake, in `currency`. */
  mrrAtStake: number;
}

export type CustomerFinding = Finding & { customerId: string | null };

/** `mrr` is each currency's total now, for those that have ever been billed. */
export function missingRates(
  mrr: Iterable<readonly [currency: string, level: number]>,
  money: Converter,
): CustomerFinding[] {
  return [...mrr].flatMap(([currency, level]) =>
    money.knows(currency)
      ? []
      : {
          kind: 'missing_rate',
          description: `There is no exchange rate from ${currency} to ${money.currency}, so all its amounts are left out, ${spellMoney(level, currency)} of MRR now among them`,
          invoiceIds: [],
          customerId: null,
          currency,
          mrrAtStake: level,
        },
  );
}
