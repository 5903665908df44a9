import type { GlobalFlags } from '../global-flags';
import type { ReadingFlags } from './reading-flags';

export interface AnalyzeFlags extends ReadingFlags {
  format?: GlobalFlags['format'];
  now?: string;
  timezone?: string;
  graceDays?: string;
  contractGraceDays?: string;
  pastDueDays?: string;
  churnAt?: string;
  refunds?: string;
  temporaryDiscounts?: string;
  meteredInMrr?: boolean;
  baseCurrency?: string;
  fxRates?: string[];
  dryRun?: boolean;
}
