import { type Day, formatDay, type Periods } from '#domain/calendar';
import { invalidRequest } from '#platform/http';
import type { PeriodRange } from '#domain/metrics';
import type { DayRange } from './date-range';
import type { ReportContext } from './report-context';

const MAX_PERIODS = 10_000;

interface Options {
  maxPeriods?: number;
  periods?: Periods;
  days?: DayRange;
  /** Where a range with no first day starts; at the first movement by default. */
  dataStart?: Day | null;
}

/** The whole periods that the request's dates touch, up to the current one. Empty if `last` is below `first`. */
export function periodRange(context: ReportContext, options: Options = {}): PeriodRange {
  const {
    maxPeriods = MAX_PERIODS,
    periods = context.periods,
    days = context.days,
    dataStart = context.firstMovementDay,
  } = options;
  const last = periods.indexOf(Math.min(days.last, context.today));
  const firstDay = days.first ?? dataStart;
  const first =
    firstDay === null || firstDay > context.today ? last + 1 : Math.min(periods.indexOf(firstDay), last + 1);
  if (last - first < maxPeriods) return { first, last };
  if (days.first !== null) {
    throw invalidRequest(
      `date spans ${last - first + 1} ${periods.interval}s, over this report's limit of ${maxPeriods}. ` +
        'Ask for a shorter range or a longer interval.',
    );
  }
  // One mistyped year must not take a report away from everyone who names no dates.
  const shown = last - maxPeriods + 1;
  context.warnings.push(
    `Periods before ${formatDay(periods.firstDay(shown))} are left out: the limit is ${maxPeriods}`,
  );
  return { first: shown, last };
}

export function indexesIn({ first, last }: PeriodRange): number[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, step) => first + step);
}
