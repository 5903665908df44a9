import type { Day, Periods, Zone } from '#domain/calendar';
import type { WorkspaceTransaction } from '#platform/database';
import type { Converter } from '#domain/fx';
import { OPTIONAL, Text, Warnings } from '#platform/http';
import type { Settings } from '#domain/records';
import type { PlanCatalog } from './selection/plan-catalog';
import type { Selection } from './selection/selection';
import type { Past } from './look-back/past';
import type { LedgerCaches } from './ledger-cache/ledger-caches';
import type { DayRange } from './date-range';

export interface ReportContext {
  tx: WorkspaceTransaction;
  settings: Settings;
  zone: Zone;
  now: number;
  today: Day;
  /** Of the request's interval. */
  periods: Periods;
  /** The request's dates: the period of `selected-date`, else `date`, else the last 365 days. */
  days: DayRange;
  plans: PlanCatalog;
  selection: Selection;
  /** Converts to the currency of the answer. */
  money: Converter;
  /** Every currency in which the workspace has billed. */
  currencies: string[];
  firstMovementDay: Day | null;
  hasMerges: boolean;
  caches: LedgerCaches;
  /** Set when the request looks back. `now` and all of the above are then those of that instant. */
  past: Past | null;
  /** A report adds whatever else it leaves out. */
  warnings: string[];
}

/** What every report's body has. */
export class ReportEnvelope {
  @Text('The currency of the amounts') currency!: string;
  @Text('The dimension of the breakdown, if there is one', OPTIONAL) breakdown?: string;
  @Warnings() warnings!: string[];
}
