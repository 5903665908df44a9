import type { Interval } from '#domain/calendar';

/** The intervals that `period_tallies` holds. Weeks depend on a setting, and are tallied from movements. */
export const ROLLED_UP_INTERVALS: readonly Interval[] = ['day', 'month', 'quarter', 'year'];
