import type { WorkspaceTransaction } from '#platform/database';
import { notFound } from '#platform/http';
import { quoted } from '#domain/records';
import { type Change, remember } from './change';
import { type Holder, idsOf, partsOf } from './holder-id';

export interface HolderRow {
  holder: Holder;
  /** Where alerts go. */
  email: string | null;
  /** Of a namespace: the customer whose pool it draws on, and the user who owns it. */
  customer_id: string | null;
  user_id: string | null;
  is_suspended: boolean;
  /** Where monthly cycles are counted from. */
  anchor_ms: number | null;
}

export function blankHolder(holder: Holder): HolderRow {
  return { holder, email: null, customer_id: null, user_id: null, is_suspended: false, anchor_ms: null };
}

export function unknownNamespace(holder: Holder): Error {
  return notFound(
    `There is no namespace ${quoted(partsOf(holder).id)}. Create it at /api/entitlements/namespaces`,
  );
}

export function findHolder(tx: WorkspaceTransaction, holder: Holder): Promise<HolderRow | undefined> {
  return tx.row<HolderRow>('SELECT * FROM entitlement_holders WHERE holder = $1', [holder]);
}

/** Customers and users need no creating. A namespace does, since it must say whose it is. */
export async function holderRow(tx: WorkspaceTransaction, holder: Holder): Promise<HolderRow> {
  const stored = await findHolder(tx, holder);
  if (!stored && partsOf(holder).type === 'namespace') throw unknownNamespace(holder);
  return stored ?? blankHolder(holder);
}

export function saveHolder(tx: WorkspaceTransaction, row: HolderRow): Promise<void> {
  return tx.run(
    `INSERT INTO entitlement_holders (workspace_id, holder, email, customer_id, user_id, is_suspended, anchor_ms)
     VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (workspace_id, holder)
     DO UPDATE SET email = $3, customer_id = $4, user_id = $5, is_suspended = $6, anchor_ms = $7`,
    [tx.workspaceId, row.holder, row.email, row.customer_id, row.user_id, row.is_suspended, row.anchor_ms],
  );
}

/** For a customer who is deleted. */
export function eraseContact(tx: WorkspaceTransaction, customerId: string): Promise<void> {
  return tx.run('UPDATE entitlement_holders SET email = NULL WHERE holder = $1', [`customer:${customerId}`]);
}

/** Packages that are suspended one by one stay so when their holder is reactivated. */
export async function setSuspended(
  change: Change,
  holder: Holder,
  is_suspended: boolean,
): Promise<HolderRow> {
  const before = await holderRow(change.tx, holder);
  if (before.is_suspended === is_suspended) return before;
  await saveHolder(change.tx, { ...before, is_suspended });
  const action = `${partsOf(holder).type}.${is_suspended ? 'suspended' : 'reactivated'}`;
  const data = {
    ...idsOf(holder),
    change: action,
    grant_id: null,
    package_code: null,
    previous_package_code: null,
  };
  await remember(
    change,
    { holder, action, resourceId: partsOf(holder).id, details: {} },
    { type: 'package_changed', data },
  );
  return { ...before, is_suspended };
}
