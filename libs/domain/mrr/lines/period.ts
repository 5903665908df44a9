// Rule 3: where a line's period lies.
import { type Day, DAY_MS, readingMs, type Timestamp, writtenOffsetMs, Zone } from '#domain/calendar';
import { getOrCreate, groupBy } from '#domain/collections';
import type { Invoice } from '#domain/records';
import {
  addIntervals,
  type BillingInterval,
  dayOfMonth,
  fit,
  isInMonths,
  MONTH,
  slackOf,
  YEAR,
} from './intervals';

/** Two readings of one calendar's clock. */
export interface Period {
  calendar: Zone;
  from: number;
  /** The first moment after it. */
  until: number;
  /** Null if the line names no end, and so lasts one interval. */
  written: number | null;
  /** Where it ends if its last day was misjudged. */
  otherUntil: number | null;
}

export interface PlannedLine {
  line: Invoice;
  interval: BillingInterval;
  start: number;
}

const NO_HABIT = { inclusive: 0, exclusive: 0 };

/** Reads the periods of one customer's lines, each of which may tell how the others are meant. */
export class PeriodReader {
  private readonly anchorDays = new Map<string | null, number>();
  private byDay: Map<Day, PlannedLine[]> | undefined;
  private readonly kindsByDay = new Map<Day, Set<string>>();
  private habit: { inclusive: number; exclusive: number } | undefined;

  /** The lines are in order of their start, and must be read in that order. */
  constructor(
    private readonly lines: readonly PlannedLine[],
    private readonly zone: Zone,
  ) {}

  /** Null for a proration with no period, and for a contract of no length. */
  read({ line, interval }: PlannedLine): Period | null {
    const period = writtenPeriod(line, this.zone);
    const { from, written } = period;
    if (line.type === 'contract') return written !== null && written <= from ? null : this.ofContract(period);
    if (written !== null && (written > from || (written === from && this.isOneDay(line, period))))
      return this.withLastDay(period, interval, line);
    if (line.prorated === true) return null;
    return { ...period, written: null, until: this.anchoredEnd(line, from, interval) };
  }

  private ofContract(period: Period): Period {
    const { from, written } = period;
    if (written === null) return period;
    const isWholeYears =
      fit(from, written, YEAR).offMs === -DAY_MS && !this.startsOn(period, written, 'contract');
    const isInclusive = isWholeYears || this.startsOn(period, written + DAY_MS, 'contract');
    return { ...period, until: endOfLastSecond(written) ?? written + (isInclusive ? DAY_MS : 0) };
  }

  private withLastDay(period: Period, interval: BillingInterval, { prorated, plan_id }: Invoice): Period {
    const { from, until: written } = period;
    const midnight = endOfLastSecond(written);
    if (midnight !== undefined) return { ...period, until: midnight };
    // Only from the end of a month can one interval be whole both ways.
    if (written === addIntervals(from, interval, 1) && dayOfMonth(from) < 28) return period;
    const shortfall = shortfallOf(from, written, interval);
    const isWhole = shortfall === 0 && fit(from, written, interval).offMs === 0;
    if (shortfall > 0 && shortfall < DAY_MS) return { ...period, until: written + shortfall };
    const isWholeIfInclusive = shortfallOf(from, written + DAY_MS, interval) === 0;
    if (isWhole && !isWholeIfInclusive) return period;

    // The surest sign is where the plan's next line starts, then how the customer's other lines are written.
    const byOwnPlan = this.dayAfter(period, `plan ${plan_id}`);
    const { inclusive, exclusive } = byOwnPlan === 0 ? (this.habit ??= this.countEnds()) : NO_HABIT;
    const isMonthEnd = written % DAY_MS === 0 && dayOfMonth(written + DAY_MS) === 1;
    const signs = [
      byOwnPlan,
      isWhole || (shortfall === 0 && isWholeIfInclusive) ? inclusive - exclusive || -1 : 0,
      isWholeIfInclusive && inclusive > exclusive + 1 ? 1 : 0,
      exclusive > inclusive + 1 && this.startsOn(period, written, '') ? -1 : 0,
      this.dayAfter(period, ''),
      isWholeIfInclusive && shortfall !== 0 ? 1 : 0,
      inclusive - exclusive,
      isMonthEnd && shortfall !== 0 ? 1 : -1,
    ];
    const isInclusive = (signs.find((sign) => sign !== 0) ?? 0) > 0;
    const [until, otherUntil] = isInclusive ? [written + DAY_MS, written] : [written, written + DAY_MS];
    // "2 April to 1 May" may be the way to a billing day.
    const isBorneOut = byOwnPlan !== 0 || (exclusive === 0 && (inclusive > 1 || dayOfMonth(written) !== 1));
    const isSure =
      isWhole || (isInclusive && isBorneOut && !prorated && fit(from, until, interval).offMs === 0);
    return { ...period, until, otherUntil: isSure ? null : otherUntil };
  }

  /** "30 April to 30 April" is a day if the plan goes on from 1 May. Otherwise it is no period at all. */
  private isOneDay(line: Invoice, period: Period): boolean {
    return this.startsOn(period, period.from + DAY_MS, line.prorated ? '' : `plan ${line.plan_id}`);
  }

  /** One who is billed on the 31st, and so on 28 February, has paid until 31 March. */
  private anchoredEnd({ plan_id }: Invoice, from: number, interval: BillingInterval): number {
    const until = addIntervals(from, interval, 1);
    if (!isInMonths(interval)) return until;
    const isMonthEnd = dayOfMonth(from + DAY_MS) === 1;
    const anchorDay = Math.max(dayOfMonth(from), isMonthEnd ? (this.anchorDays.get(plan_id) ?? 0) : 0);
    this.anchorDays.set(plan_id, anchorDay);
    let end = until;
    while (isMonthEnd && dayOfMonth(end) < anchorDay && dayOfMonth(end + DAY_MS) > 1) end += DAY_MS;
    return end;
  }

  /** Whether a line starts on that day: any, a contract, or one on a plan. */
  private startsOn({ calendar }: Period, clock: number, which: string): boolean {
    const day = this.zone.dayAt(calendar.toInstant(clock));
    this.byDay ??= groupBy(this.lines, ({ start }) => this.zone.dayAt(start));
    const kinds = getOrCreate(this.kindsByDay, day, () => {
      const found = new Set<string>();
      for (const { line } of this.byDay?.get(day) ?? []) {
        const hasNoLength = line.type === 'contract' && line.end_date === (line.start_date ?? line.date);
        if (line.amount_cents >= 0 && !hasNoLength) found.add('').add(line.type).add(`plan ${line.plan_id}`);
      }
      return found;
    });
    return kinds.has(which);
  }

  /** 1 if such a line starts the day after the written end, -1 if on that day, and 0 if both or neither. */
  private dayAfter(period: Period, which: string): number {
    const startsOn = (offMs: number): number => Number(this.startsOn(period, period.until + offMs, which));
    return startsOn(DAY_MS) - startsOn(0);
  }

  /** How many of the customer's ends are plainly of each kind. */
  private countEnds(): { inclusive: number; exclusive: number } {
    const counts = { inclusive: 0, exclusive: 0 };
    for (const { line, interval } of this.lines) {
      const period = writtenPeriod(line, this.zone);
      const { from, written } = period;
      if (written === null || written <= from || line.type === 'contract') continue;
      const isWhole = (offMs: number): number => Number(fit(from, written + offMs, interval).offMs === 0);
      const sign = isWhole(DAY_MS) - isWhole(0) || this.dayAfter(period, `plan ${line.plan_id}`);
      if (sign !== 0) counts[sign > 0 ? 'inclusive' : 'exclusive']++;
    }
    return counts;
  }
}

function writtenPeriod(line: Invoice, zone: Zone): Period {
  const start = line.start_date ?? line.date;
  const calendar = billingCalendar(line.end_date ?? start, zone);
  const written = line.end_date === null ? null : clockIn(calendar, zone, line.end_date);
  const from = clockIn(calendar, zone, start);
  return { calendar, from, until: written ?? Infinity, written, otherUntil: null };
}

/** What a span lacks to be whole intervals or whole months. Infinity if that is over a day, or it is longer. */
function shortfallOf(from: number, until: number, interval: BillingInterval): number {
  const own = fit(from, until, interval);
  // On a daily plan every span is whole intervals, which says nothing.
  const isTelling = own.count === 1 || slackOf(interval) > 0;
  if (isTelling && own.offMs <= 0 && own.offMs >= -DAY_MS) return 0 - own.offMs;
  const { offMs } = fit(from, until, MONTH);
  return offMs <= 0 && offMs >= -DAY_MS ? 0 - offMs : Infinity;
}

function endOfLastSecond(clock: number): number | undefined {
  const midnight = Math.ceil(clock / DAY_MS) * DAY_MS;
  return midnight > clock && midnight - clock <= 1000 ? midnight : undefined;
}

/**
 * The calendar in which a line's months are counted, given its end, or else its start: the one that it was
 * written in. In New York, UTC's 1 February to 1 March would read as 31 January to 28 February, and a change
 * of time zone would alter amounts rather than days.
 */
function billingCalendar(boundary: Timestamp, workspaceZone: Zone): Zone {
  const offset = writtenOffsetMs(boundary);
  if (offset === null) return workspaceZone;
  const [local, written] = [workspaceZone.readingOf(boundary), readingMs(boundary)];
  // Exports often convert local midnights to UTC.
  const isLocal = offset === 0 ? isMidnight(local) && !isMidnight(written) : local === written;
  return isLocal ? workspaceZone : Zone.atOffset(offset);
}

/** The last second of a day counts, since that is how inclusive ends are written. */
function isMidnight(clock: number): boolean {
  return (clock + 1000) % DAY_MS <= 1000;
}

function clockIn(calendar: Zone, workspaceZone: Zone, timestamp: Timestamp): number {
  return calendar === workspaceZone
    ? workspaceZone.readingOf(timestamp)
    : calendar.toReading(workspaceZone.instantOf(timestamp));
}
