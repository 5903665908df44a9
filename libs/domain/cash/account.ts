import type { Day, Interval, Zone } from '#domain/calendar';
import type { Converter } from '#domain/fx';
import type { LineTraits } from '#domain/metrics';
import type { Invoice } from '#domain/records';

export interface CashCustomer {
  sourceId: string;
  id: string;
  name: string | null;
  email: string | null;
  /** When they left, if they pay for no subscription now. */
  cancelDay: Day | null;
}

/** One customer's records, and how a report looks at them. */
export interface Account {
  customer: CashCustomer;
  /** The records' data source, where a merge has brought them from another. */
  source?: string;
  records: readonly Invoice[];
  zone: Zone;
  now: number;
  money: Pick<Converter, 'convert' | 'knows'>;
  /** The key in the report's breakdown; null for a line that is filtered out. */
  keyOf(traits: LineTraits): string | null;
  frequencyOf(planId: string | null): Interval | null;
}
