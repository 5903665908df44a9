import { isUuid, type Workspace } from '#platform/access';
import type { Feature, Threshold } from '#domain/allowances';
import { formatInstant } from '#domain/calendar';
import type { WorkspaceTransaction } from '#platform/database';
import { type Mail, queueMail } from '#platform/outbox';
import { type Change, remember } from './change';
import { type Holder, idsOf, partsOf } from './holder-id';
import { type HolderRow } from './holders';

export interface Alert {
  holder: Holder;
  /** The holder and those above them, nearest first. */
  concerned: HolderRow[];
  pool: Feature;
  threshold: Threshold;
  used: number;
  limit: number;
  resetsAtMs: number | null;
}

export async function raiseAlert(change: Change, alert: Alert): Promise<void> {
  const { tx, nowMs } = change;
  const { holder, pool, threshold, used, limit, resetsAtMs } = alert;
  const resets_at = resetsAtMs === null ? null : formatInstant(resetsAtMs);
  const details = { feature_code: pool.code, threshold, used, limit, resets_at };
  await remember(
    change,
    { holder, action: 'usage.alert', resourceId: pool.code, details },
    { type: threshold === 100 ? 'limit_reached' : 'limit_warning', data: { ...idsOf(holder), ...details } },
  );

  const workspace = await tx.one<Workspace>('SELECT * FROM workspaces');
  const { type, id } = partsOf(holder);
  const reset = resets_at === null ? '' : ` It resets at ${resets_at}.`;
  const mail: Mail = {
    to: await recipientsOf(tx, workspace, alert.concerned),
    subject: `${pool.name}: ${threshold}% of the limit is used`,
    text: `The ${type} ${id} has used ${used} of ${limit} for ${pool.name}.${reset}`,
    onBehalfOf: { name: workspace.name, email: null },
  };
  await queueMail(tx, mail, nowMs);
}

/** The holder's own address, else the customer record's, else a workspace's people. */
async function recipientsOf(
  tx: WorkspaceTransaction,
  workspace: Workspace,
  concerned: HolderRow[],
): Promise<Mail['to']> {
  const own = concerned.find(({ email }) => email !== null)?.email;
  if (own) return [own];
  const customerId = concerned.map(({ holder }) => idsOf(holder).customer_id).find(Boolean) ?? '';
  const known = await tx.rows<{ email: string }>(
    `SELECT DISTINCT email FROM report_customers
     WHERE source_id = ANY (ARRAY(SELECT id FROM data_sources)) AND id = $1 AND email IS NOT NULL`,
    [customerId],
  );
  // The same id in two sources may be two different people.
  if (known.length === 1) return known.map(({ email }) => email);
  const isWorkspace =
    workspace.purpose === 'operator' &&
    isUuid(customerId) &&
    (await tx.row(`SELECT FROM entitlement_grants WHERE holder = $1 AND source = 'workspace'`, [
      `customer:${customerId}`,
    ]));
  return { workspaceId: isWorkspace ? customerId : workspace.id };
}
