import { compareText, getOrCreate } from '#domain/collections';
import type { WorkspaceTransaction } from '#platform/database';
import type { Plan } from '#domain/records';
import { definitionsSql } from '../look-back/former-definitions';
import type { Basis } from '../look-back/basis';

export interface PlanGroup {
  id: string;
  name: string;
  plan_ids: string[];
}

/** The workspace's plans and their groups. Read models name plans by id, so that renaming one rewrites nothing. */
export class PlanCatalog {
  private readonly bySource = new Map<string, Map<string, Plan>>();
  private readonly groupsByPlan = new Map<string, PlanGroup[]>();
  /** Where sources share an id, the first by name. */
  readonly names = new Map<string, string>();

  /** `groups` are in order of name. */
  private constructor(
    readonly all: (Plan & { source_id: string })[],
    readonly groups: PlanGroup[],
  ) {
    for (const plan of all) {
      getOrCreate(this.bySource, plan.source_id, () => new Map<string, Plan>()).set(plan.id, plan);
      getOrCreate(this.names, plan.id, () => plan.name);
    }
    for (const group of groups)
      for (const id of group.plan_ids) getOrCreate(this.groupsByPlan, id, () => []).push(group);
  }

  static async load(tx: WorkspaceTransaction, basis?: Basis): Promise<PlanCatalog> {
    const plans = basis
      ? [...basis.plans].flatMap(([source_id, ofSource]) =>
          [...ofSource.values()].map((plan) => ({ ...plan, source_id })),
        )
      : await tx.rows<Plan & { source_id: string }>('SELECT * FROM report_plans');
    return new PlanCatalog(
      plans.sort((a, b) => compareText(a.name, b.name) || compareText(a.id, b.id)),
      await tx.rows(
        `SELECT id, name, plan_ids FROM ${definitionsSql('plan_groups', basis?.knownAt)} ORDER BY lower(name), id`,
      ),
    );
  }

  of(sourceId: string): ReadonlyMap<string, Plan> {
    return this.bySource.get(sourceId) ?? new Map();
  }

  plan(sourceId: string, planId: string): Plan | undefined {
    return this.bySource.get(sourceId)?.get(planId);
  }

  nameOf(sourceId: string, planId: string): string {
    return this.plan(sourceId, planId)?.name ?? planId;
  }

  groupsOf(planId: string): PlanGroup[] {
    return this.groupsByPlan.get(planId) ?? [];
  }

  /** The interval by what it comes to: twelve months are a year, and three a quarter. */
  frequencyOf(sourceId: string, planId: string | null): Plan['billing_freq'] | null {
    const plan = planId === null ? undefined : this.plan(sourceId, planId);
    if (!plan) return null;
    const months =
      { day: 0, week: 0, month: 1, quarter: 3, year: 12 }[plan.billing_freq] * plan.billing_freq_count;
    if (months === 0) return plan.billing_freq;
    return months % 12 === 0 ? 'year' : months === 3 ? 'quarter' : plan.billing_freq;
  }
}
