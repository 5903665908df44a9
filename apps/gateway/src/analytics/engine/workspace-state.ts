import { type Day, spelledDay } from '#domain/calendar';
import type { WorkspaceTransaction } from '#platform/database';
import { RULES_VERSION } from '#domain/records';
import type { Past } from './look-back/past';

const UPGRADING =
  'Runrate was upgraded, and some customers still have the figures of its earlier rules. They are being worked out again.';

interface WorkspaceState {
  currencies: string[];
  firstMovementDay: Day | null;
  hasMerges: boolean;
  /** What keeps every answer from being complete. */
  warnings: string[];
}

export async function workspaceState(
  tx: WorkspaceTransaction,
  past: Past | null = null,
): Promise<WorkspaceState> {
  const { currencies, hasMerges, isUpgrading, ...setAside } = await tx.one<{
    hasMerges: boolean;
    isUpgrading: boolean;
    currencies: string[];
    customers: number;
    events: number;
  }>(
    `SELECT ARRAY(SELECT DISTINCT unnest(currencies) FROM shard_rules ORDER BY 1) AS currencies,
            EXISTS (SELECT FROM corrections WHERE into_customer_id IS NOT NULL AND undone_at IS NULL) AS "hasMerges",
            EXISTS (SELECT FROM projections WHERE rules_version < ${RULES_VERSION}) AS "isUpgrading",
            (SELECT count(*) FROM report_customers WHERE set_aside_reason IS NOT NULL) AS customers,
            (SELECT coalesce(sum(event_count), 0) FROM set_aside_entries) AS events`,
  );
  return {
    currencies,
    hasMerges,
    firstMovementDay: await firstMovementDay(tx),
    warnings: Object.entries({ ...setAside, ...(past && { customers: past.setAside }) })
      .filter(([, count]) => count > 0)
      .map(
        ([what, count]) =>
          `Some ${what} could not be processed and are left out: ${count}. GET /set-aside says why.`,
      )
      .concat(isUpgrading ? [UPGRADING] : []),
  };
}

/** By way of the first month, so that only a few tallies are read whatever the planner believes. */
async function firstMovementDay(tx: WorkspaceTransaction): Promise<Day | null> {
  const { first_day } = await tx.one<{ first_day: string | null }>(
    `SELECT (SELECT min(first_day) FROM period_tallies
             WHERE "interval" = 'day' AND first_day BETWEEN month AND month + 30 AND new_customers > 0) AS first_day
     FROM (SELECT min(first_day) AS month FROM period_tallies WHERE "interval" = 'month' AND new_customers > 0) earliest`,
  );
  return first_day === null ? null : spelledDay(first_day);
}
