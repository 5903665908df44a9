import type { WorkspaceTransaction } from '#platform/database';
import { invalidRequest, notFound } from '#platform/http';
import { quoted } from '#domain/records';
import type { PlanGroup } from '../engine/selection/plan-catalog';
import { keepFormer } from '../engine/look-back/former-definitions';
import type { GroupedPlan, PlanGroupView } from './plan-groups.dto';

export const GROUP_COLUMNS = 'id, name, plan_ids';
const SELECT_GROUPS = `SELECT ${GROUP_COLUMNS} FROM plan_groups`;

/** In the order asked for. Throws a 404 unless all exist. */
async function groupsWithIds(tx: WorkspaceTransaction, ids: readonly string[]): Promise<PlanGroup[]> {
  const rows = await tx.rows<PlanGroup>(`${SELECT_GROUPS} WHERE id::text = ANY ($1)`, [ids]);
  const byId = new Map(rows.map((group) => [group.id, group]));
  return ids.map((id) => byId.get(id) ?? missing(id));
}

export async function groupWithId(tx: WorkspaceTransaction, id: string): Promise<PlanGroup> {
  return (await tx.row<PlanGroup>(`${SELECT_GROUPS} WHERE id::text = $1`, [id])) ?? missing(id);
}

function missing(id: string): never {
  throw notFound(`There is no plan group ${quoted(id)}`);
}

export async function saveGroup(
  tx: WorkspaceTransaction,
  { id, name, plan_ids }: PlanGroup,
  now: number,
): Promise<void> {
  await keepFormer(tx, 'plan_groups', [id], now);
  await tx.run(
    `INSERT INTO plan_groups (workspace_id, id, name, plan_ids) VALUES ($1, $2, $3, $4)
     ON CONFLICT (workspace_id, id) DO UPDATE SET name = $3, plan_ids = $4`,
    [tx.workspaceId, id, name, plan_ids],
  );
}

/** Returns what they were. */
export async function deleteGroups(
  tx: WorkspaceTransaction,
  ids: readonly string[],
  now: number,
): Promise<PlanGroup[]> {
  const groups = await groupsWithIds(tx, ids);
  await keepFormer(tx, 'plan_groups', ids, now);
  await tx.run('DELETE FROM plan_groups WHERE id = ANY ($1)', [ids]);
  return groups;
}

/** From the imported records, which have a plan before the reports do. Where sources share an id, the first by name. */
async function plansWhere(
  tx: WorkspaceTransaction,
  condition: string,
  values: unknown[],
): Promise<GroupedPlan[]> {
  return tx.rows<GroupedPlan>(
    `SELECT DISTINCT ON (id) id, name, billing_freq, billing_freq_count, product_name, currency
     FROM plans, json_to_record(record::json) AS plan (name text, billing_freq text, billing_freq_count int, product_name text)
     WHERE ${condition} ORDER BY id, name, source_id`,
    values,
  );
}

export function ungroupedPlans(tx: WorkspaceTransaction): Promise<GroupedPlan[]> {
  return plansWhere(tx, 'id NOT IN (SELECT unnest(plan_ids) FROM plan_groups)', []);
}

/** Throws a 400 unless all exist. */
export async function existingPlans(
  tx: WorkspaceTransaction,
  ids: readonly string[],
): Promise<GroupedPlan[]> {
  const plans = await plansWhere(tx, 'id = ANY ($1)', [ids]);
  const known = new Set(plans.map(({ id }) => id));
  const unknown = ids.find((id) => !known.has(id));
  if (unknown === undefined) return plans;
  throw invalidRequest(
    `plans names ${quoted(unknown)}, which is no plan. Import it first, with POST /data/plans`,
  );
}

/** Loads the plans of these groups, and returns how to show one of them. */
export async function groupViewer(
  tx: WorkspaceTransaction,
  groups: readonly PlanGroup[],
): Promise<(group: PlanGroup) => PlanGroupView> {
  const plans = await plansWhere(tx, 'id = ANY ($1)', [groups.flatMap(({ plan_ids }) => plan_ids)]);
  const byId = new Map(plans.map((plan) => [plan.id, plan]));
  return (group) => ({ ...group, type: 'manual', plans: group.plan_ids.flatMap((id) => byId.get(id) ?? []) });
}
