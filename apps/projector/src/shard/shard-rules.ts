import { getOrCreate } from '#domain/collections';
import type { WorkspaceTransaction } from '#platform/database';
import { currencyCode } from '#domain/money';
import type { BillingInterval } from '#domain/mrr';
import { firstSettings } from '#platform/read-models';
import { type Plan, sameMrrRules, type Settings, storedSettings } from '#domain/records';

type StoredIntervals = [sourceId: string, plans: [planId: string, interval: BillingInterval][]][];

/** The settings and plan intervals as of a shard's position. Each shard has its own copy, and waits for no other. */
export class ShardRules {
  private changed = false;

  private constructor(
    private currentSettings: Settings,
    private readonly intervals: Map<string, Map<string, BillingInterval>>,
    private readonly currencies: Set<string>,
  ) {}

  static async load(tx: WorkspaceTransaction, shard: number): Promise<ShardRules> {
    const row = await tx.row<{ settings: Settings; plan_intervals: StoredIntervals; currencies: string[] }>(
      'SELECT settings, plan_intervals, currencies FROM shard_rules WHERE shard = $1',
      [shard],
    );
    const intervals = new Map(row?.plan_intervals.map(([sourceId, plans]) => [sourceId, new Map(plans)]));
    return new ShardRules(
      row ? storedSettings(row.settings) : await firstSettings(tx),
      intervals,
      new Set(row?.currencies),
    );
  }

  get settings(): Settings {
    return this.currentSettings;
  }

  plansOf(sourceId: string): Map<string, BillingInterval> {
    return getOrCreate(this.intervals, sourceId, () => new Map<string, BillingInterval>());
  }

  /** True if movements may differ under the new settings. */
  changeSettings(settings: Settings): boolean {
    const affectsMovements = !sameMrrRules(this.currentSettings, settings);
    this.currentSettings = settings;
    this.changed = true;
    return affectsMovements;
  }

  /** True if the plan existed with another interval. No invoice can be using a plan that is new. */
  savePlan(sourceId: string, { id, billing_freq, billing_freq_count }: Plan): boolean {
    const before = this.plansOf(sourceId).get(id);
    if (before?.billing_freq === billing_freq && before.billing_freq_count === billing_freq_count)
      return false;
    this.plansOf(sourceId).set(id, { billing_freq, billing_freq_count });
    this.changed = true;
    return before !== undefined;
  }

  /** Reports load rates for the currencies noted here. One that is no longer used does no harm. */
  noteCurrency(currency: string | null): void {
    if (typeof currency !== 'string' || this.currencies.has(currency) || currencyCode(currency) === null)
      return;
    this.currencies.add(currency);
    this.changed = true;
  }

  deletePlan(sourceId: string, planId: string): void {
    this.changed = this.plansOf(sourceId).delete(planId) || this.changed;
  }

  deleteSource(sourceId: string): void {
    this.changed = this.intervals.delete(sourceId) || this.changed;
  }

  async save(tx: WorkspaceTransaction, shard: number): Promise<void> {
    if (!this.changed) return;
    const intervals: StoredIntervals = [...this.intervals].map(([sourceId, plans]) => [sourceId, [...plans]]);
    await tx.run(
      `INSERT INTO shard_rules (workspace_id, shard, settings, plan_intervals, currencies) VALUES ($1, $2, $3, $4, $5)
       ON CONFLICT (workspace_id, shard) DO UPDATE SET settings = $3, plan_intervals = $4, currencies = $5`,
      [
        tx.workspaceId,
        shard,
        JSON.stringify(this.currentSettings),
        JSON.stringify(intervals),
        [...this.currencies],
      ],
    );
  }
}
