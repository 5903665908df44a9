import type { Day, Periods, Zone } from '#libs/calendar';
import type { WorkspaceTransaction } from '#libs/database';
import type { Converter } from '#libs/fx';
import { OPTIONAL, Text, Warnings } from '#libs/http';
import type { Settings } from '#libs/records';
import type { PlanCatalog } from '../filters/plan-catalog';
import type { Selection } from '../filters/selection';
import type { Past } from '../history/past';
import type { Mirrors } from '../mirror/mirrors';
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
  mirrors: Mirrors;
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
