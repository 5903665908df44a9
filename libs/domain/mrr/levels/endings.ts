// Rules 7 to 12: when a term stops counting, and why.
import type { Invoice } from '#domain/records';
import type { Term } from '../items/model';
import { type Charge, isContract } from '../lines/charge';

export const CAUSES = [
  'invoice',
  'proration',
  'refund',
  'cancellation',
  'lapse',
  'contract_end',
  'handover',
  'correction',
  'pause',
  'resumption',
  'unpaid',
] as const;
export type Cause = (typeof CAUSES)[number];

export interface Moment {
  at: number;
  cause: Cause;
  line: Invoice;
}

export function startOf({ start, prorated, line }: Charge, at = start): Moment {
  return { at, cause: prorated ? 'proration' : 'invoice', line };
}

/** As it looks at `now`. A term that nothing follows counts while it waits, and is then dated back. */
export function endOf(term: Term, now: number): Moment {
  const { next, waitEnd, opening, cancellation, unpaid, returned, pauses } = term;
  const pausedUntil = isContract(opening) ? -Infinity : (pauses.at(-1)?.until ?? -Infinity);
  const lastsUntil = next ? next.at : waitEnd;
  let end: Moment = next
    ? next.kind === 'handover'
      ? { at: next.at, cause: 'handover', line: opening.line }
      : startOf(next.term.opening, next.at)
    : {
        at: now < waitEnd ? waitEnd : Math.max(term.end, pausedUntil),
        cause: isContract(opening) ? 'contract_end' : 'lapse',
        line: opening.line,
      };
  // Of those that fall together, the later here gives the cause.
  let earliest = lastsUntil;
  const cut = (cause: Cause, cutting: { at: number; line: Invoice } | undefined): void => {
    if (cutting && cutting.at <= earliest && cutting.at < Infinity)
      end = { at: (earliest = cutting.at), cause, line: cutting.line };
  };
  cut('unpaid', unpaid?.isWhole ? unpaid : undefined);
  cut('cancellation', cancellation);
  cut('refund', returned);
  return end;
}
