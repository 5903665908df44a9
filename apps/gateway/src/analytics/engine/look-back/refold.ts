// Folds again, under another basis, just those customers for whom that could make a difference.
import { textArray, type WorkspaceTransaction } from '#platform/database';
import { shardOf, unpackInvoice } from '#domain/events';
import type { BillingInterval, Member } from '#domain/mrr';
import {
  type LineHistory,
  linesAt,
  NO_HISTORY,
  type CustomerState,
  customerStateOf,
} from '#platform/read-models';
import {
  type Correction,
  type CustomerRef,
  hostOf,
  keyOf,
  sameMrrRules,
  type Settings,
  storedSettings,
} from '#domain/records';
import { LEDGERS_PER_FETCH } from '../ledger-cache/ledger-cache';
import type { Basis } from './basis';

export interface StoredLedger extends CustomerRef, LineHistory {
  shard: number;
  slot: number;
  /** As the reports have them now, in JSON. */
  movements: string;
}

const COLUMNS = 'source_id AS data_source, customer_id, shard, slot, lines, stamps, former, movements';

/** By the customers' keys. */
export async function ledgersOf(
  tx: WorkspaceTransaction,
  customers: readonly CustomerRef[],
): Promise<Map<string, StoredLedger>> {
  const rows = await tx.rows<StoredLedger>(
    `SELECT ledger.* FROM unnest($1::smallint[], $2::text[], $3::text[]) AS wanted (home, source, id), LATERAL (
       SELECT ${COLUMNS} FROM ledgers WHERE shard = home AND source_id = source::uuid AND customer_id = wanted.id COLLATE "C" LIMIT 1) ledger`,
    [
      customers.map(({ customer_id }) => shardOf(customer_id)),
      textArray(customers.map(({ data_source }) => data_source)),
      textArray(customers.map(({ customer_id }) => customer_id)),
    ],
  );
  return new Map(rows.map((ledger) => [keyOf(ledger), ledger]));
}

export function membersIn(
  basis: Basis,
  customer: CustomerRef,
  historyOf: (member: CustomerRef) => LineHistory | undefined,
): Member[] {
  return basis.corrections.membersOf(customer, {
    linesOf: (member) => linesAt(historyOf(member) ?? NO_HISTORY, basis.knownAt).map(unpackInvoice),
    plansOf: (sourceId) => basis.plans.get(sourceId) ?? new Map(),
  });
}

export async function* refold(
  tx: WorkspaceTransaction,
  basis: Basis,
): AsyncGenerator<{ ledger: StoredLedger; members: Member[]; state: CustomerState }> {
  const everMade = await tx.rows<{ correction: Correction }>('SELECT correction FROM corrections');
  const corrected = everMade.flatMap(({ correction }) => [
    correction,
    ...(correction.type === 'merge' ? [hostOf(correction)] : []),
  ]);
  const guests = await ledgersOf(
    tx,
    basis.corrections.all.filter(({ type }) => type === 'merge'),
  );
  const { hasOtherRules, repriced } = await compareRules(tx, basis);
  const ledgers = tx.stream<StoredLedger>(
    `SELECT ${COLUMNS} FROM ledgers
     WHERE NOT is_copy AND ($1 OR settled_at_ms > $2 OR due_at_ms <= $2 OR source_id = ANY ($3) OR source_id || customer_id = ANY ($4::text[]))`,
    [hasOtherRules, basis.now, repriced, textArray(corrected.map(keyOf))],
    LEDGERS_PER_FETCH,
  );
  for await (const ledger of ledgers) {
    const members = membersIn(basis, ledger, (member) =>
      member === ledger ? ledger : guests.get(keyOf(member)),
    );
    yield { ledger, members, state: customerStateOf(members, basis.settings, basis.now) };
  }
}

/** With those under which the stored folds were made. */
async function compareRules(
  tx: WorkspaceTransaction,
  { settings, plans }: Basis,
): Promise<{ hasOtherRules: boolean; repriced: string[] }> {
  const shards = await tx.rows<{
    settings: Settings;
    plan_intervals: [string, [string, BillingInterval][]][];
  }>('SELECT settings, plan_intervals FROM shard_rules');
  const repriced = shards
    .flatMap(({ plan_intervals }) => plan_intervals)
    .filter(([sourceId, intervals]) =>
      intervals.some(([id, interval]) => hasOtherInterval(plans.get(sourceId)?.get(id), interval)),
    );
  return {
    hasOtherRules: shards.some((shard) => !sameMrrRules(storedSettings(shard.settings), settings)),
    repriced: [...new Set(repriced.map(([sourceId]) => sourceId))],
  };
}

export function hasOtherInterval(plan: BillingInterval | undefined, other: BillingInterval): boolean {
  return (
    plan !== undefined &&
    (plan.billing_freq !== other.billing_freq || plan.billing_freq_count !== other.billing_freq_count)
  );
}
