import { FixedOffsetZone, IANAZone, type Zone as ZoneRules } from 'luxon';
import { getOrCreate } from '#domain/collections';
import { DAY_MS, type Day } from './days';
import { readingMs, type Timestamp, writtenOffsetMs } from './timestamps';

const MAX_CACHED_DAYS = 50_000;

/** Converts between instants and wall-clock readings, both in milliseconds since 1970. */
export class Zone {
  static readonly UTC = new Zone(null);
  private static readonly byName = new Map<string, Zone>([['utc', Zone.UTC]]);

  /** Asking Intl costs microseconds, too much to pay for each invoice. */
  private readonly offsetAtUtcMidnight = new Map<Day, number>();

  private constructor(private readonly rules: ZoneRules | null) {}

  static isValid(name: string): boolean {
    return /^[A-Za-z]/.test(name) && IANAZone.isValidZone(name);
  }

  static named(name: string): Zone {
    return getOrCreate(Zone.byName, name.toLowerCase(), () => {
      if (!Zone.isValid(name)) throw new RangeError(`Unknown time zone "${name}"`);
      return new Zone(IANAZone.create(name));
    });
  }

  static atOffset(offsetMs: number): Zone {
    return offsetMs === 0
      ? Zone.UTC
      : getOrCreate(
          Zone.byName,
          String(offsetMs),
          () => new Zone(FixedOffsetZone.instance(offsetMs / 60_000)),
        );
  }

  toReading(instantMs: number): number {
    return instantMs + this.offsetAt(instantMs);
  }

  /** A reading that the clocks repeat is its first occurrence; one that they skip moves forward. */
  toInstant(reading: number): number {
    if (!this.rules) return reading;
    const byEarlierOffset = reading - this.offsetAt(reading - DAY_MS);
    if (this.toReading(byEarlierOffset) === reading) return byEarlierOffset;
    const byLaterOffset = reading - this.offsetAt(reading + DAY_MS);
    return this.toReading(byLaterOffset) === reading ? byLaterOffset : byEarlierOffset;
  }

  instantOf(timestamp: Timestamp): number {
    const offset = writtenOffsetMs(timestamp);
    return offset === null ? this.toInstant(readingMs(timestamp)) : readingMs(timestamp) - offset;
  }

  readingOf(timestamp: Timestamp): number {
    const offset = writtenOffsetMs(timestamp);
    return offset === null ? readingMs(timestamp) : this.toReading(readingMs(timestamp) - offset);
  }

  dayAt(instantMs: number): Day {
    return Math.floor(this.toReading(instantMs) / DAY_MS);
  }

  private offsetAt(instantMs: number): number {
    if (!this.rules) return 0;
    const day = Math.floor(instantMs / DAY_MS);
    const offset = this.midnightOffset(this.rules, day);
    return offset === this.midnightOffset(this.rules, day + 1) ? offset : lookUpOffset(this.rules, instantMs);
  }

  private midnightOffset(rules: ZoneRules, day: Day): number {
    let offset = this.offsetAtUtcMidnight.get(day);
    if (offset === undefined) {
      if (this.offsetAtUtcMidnight.size >= MAX_CACHED_DAYS) this.offsetAtUtcMidnight.clear();
      offset = lookUpOffset(rules, day * DAY_MS);
      this.offsetAtUtcMidnight.set(day, offset);
    }
    return offset;
  }
}

function lookUpOffset(rules: ZoneRules, instantMs: number): number {
  return Math.round(rules.offset(instantMs) * 60_000);
}
