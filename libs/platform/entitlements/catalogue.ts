// Features, and the packages that bundle them.
import { type Feature, type PackageValue, poolOf } from '#domain/allowances';
import type { WorkspaceTransaction } from '#platform/database';
import { conflict, invalidRequest, notFound } from '#platform/http';
import { quoted } from '#domain/records';
import { type Change, remember } from './change';

const MAX_FEATURES = 500;
const MAX_PACKAGES = 1_000;

export interface Package {
  code: string;
  name: string;
  is_base_package: boolean;
  features: Record<string, PackageValue>;
}

export const FEATURE_COLUMNS = 'code, name, type, reset_type, rolling_window_days, parent, category';
const LIVE_GRANT = `status <> 'cancelled' AND (expires_at_ms IS NULL OR expires_at_ms > $2)`;

export async function allFeatures(tx: WorkspaceTransaction): Promise<Map<string, Feature>> {
  const rows = await tx.rows<Feature>(`SELECT ${FEATURE_COLUMNS} FROM entitlement_features ORDER BY code`);
  return new Map(rows.map((feature) => [feature.code, feature]));
}

export function featureIn(features: ReadonlyMap<string, Feature>, code: string): Feature {
  const feature = features.get(code);
  if (!feature) throw notFound(`There is no feature ${quoted(code)}`);
  return feature;
}

export function allPackages(tx: WorkspaceTransaction, code: string | null = null): Promise<Package[]> {
  return tx.rows<Package>(
    'SELECT code, name, is_base_package, features FROM entitlement_packages WHERE code = coalesce($1, code) ORDER BY code',
    [code],
  );
}

export async function packageWithCode(tx: WorkspaceTransaction, code: string): Promise<Package> {
  const [found] = await allPackages(tx, code);
  if (!found) throw notFound(`There is no package ${quoted(code)}`);
  return found;
}

export async function saveFeature(change: Change, feature: Feature): Promise<Feature> {
  const { tx } = change;
  const { code, name, type, reset_type, rolling_window_days, parent, category } = feature;
  const features = await allFeatures(tx);
  const before = features.get(code);
  if (!before && features.size >= MAX_FEATURES)
    throw conflict(`A workspace can have ${MAX_FEATURES} features at most`);
  if (parent !== null && !features.has(parent))
    throw invalidRequest(`parent ${quoted(parent)} is not a feature`);
  if (!poolOf(features.set(code, feature), code))
    throw invalidRequest('A feature cannot be its own ancestor');
  if ((reset_type === 'rolling') !== (rolling_window_days !== null))
    throw invalidRequest('rolling_window_days is needed with reset_type rolling, and only then');
  if (before && (before.type !== type || before.parent !== parent))
    await refuseIfGranted(change, code, 'Its type and parent cannot change');
  await tx.run(
    `INSERT INTO entitlement_features (workspace_id, ${FEATURE_COLUMNS}) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
     ON CONFLICT (workspace_id, code)
     DO UPDATE SET name = $3, type = $4, reset_type = $5, rolling_window_days = $6, parent = $7, category = $8`,
    [tx.workspaceId, code, name, type, reset_type, rolling_window_days, parent, category],
  );
  await remember(change, {
    holder: null,
    action: 'feature.saved',
    resourceId: code,
    details: { before, after: feature },
  });
  return feature;
}

export async function deleteFeature(change: Change, code: string): Promise<void> {
  const features = await allFeatures(change.tx);
  const before = featureIn(features, code);
  const child = [...features.values()].find(({ parent }) => parent === code);
  if (child) throw conflict(`It cannot be deleted while ${child.code} draws on it`);
  await refuseIfGranted(change, code, 'It cannot be deleted');
  await change.tx.run('DELETE FROM entitlement_features WHERE code = $1', [code]);
  await remember(change, { holder: null, action: 'feature.deleted', resourceId: code, details: { before } });
}

async function refuseIfGranted({ tx }: Change, code: string, what: string): Promise<void> {
  const user = await tx.row<{ name: string }>(
    `SELECT 'the package ' || code AS name FROM entitlement_packages WHERE features ? $1
     UNION ALL SELECT 'the boost ' || id FROM entitlement_boosts WHERE feature = $1 AND status = 'active' LIMIT 1`,
    [code],
  );
  if (user) throw conflict(`${what} while ${user.name} gives ${code}`);
}

/** `false` takes a feature out. A change holds at once for everyone who has the package. */
export async function savePackage(
  change: Change,
  { code, name, is_base_package }: Omit<Package, 'features'>,
  values: Iterable<[feature: string, value: PackageValue | false]>,
): Promise<Package> {
  const { tx } = change;
  const [features, packages] = [await allFeatures(tx), await allPackages(tx)];
  const before = packages.find((other) => other.code === code);
  if (!before && packages.length >= MAX_PACKAGES)
    throw conflict(`A workspace can have ${MAX_PACKAGES} packages at most`);
  if (before && before.is_base_package !== is_base_package)
    await refuseIfHeld(change, code, 'is_base_package cannot change');
  const entries = [...new Map(values)].flatMap(([feature, value]) => {
    const stored = storedValue(features.get(feature), feature, value);
    return stored === false ? [] : [[feature, stored] as const];
  });
  const after: Package = { code, name, is_base_package, features: Object.fromEntries(entries) };
  await tx.run(
    `INSERT INTO entitlement_packages (workspace_id, code, name, is_base_package, features) VALUES ($1, $2, $3, $4, $5)
     ON CONFLICT (workspace_id, code) DO UPDATE SET name = $3, is_base_package = $4, features = $5`,
    [tx.workspaceId, code, name, is_base_package, JSON.stringify(after.features)],
  );
  await remember(change, {
    holder: null,
    action: 'package.saved',
    resourceId: code,
    details: { before, after },
  });
  return after;
}

function storedValue(
  feature: Feature | undefined,
  code: string,
  value: PackageValue | false,
): PackageValue | false {
  if (!feature) throw invalidRequest(`features names ${quoted(code)}, which is not a feature`);
  if (value === false) return false;
  if (feature.parent !== null) {
    if (typeof value !== 'number') return false;
    throw invalidRequest(`${code} draws on the pool of ${feature.parent}, so give the limit to that`);
  }
  if (feature.type === 'boolean') return value !== 0;
  if (feature.type === 'unlimited') return null;
  if (value === true) throw invalidRequest(`${code} has a limit: give a number, or null for none`);
  return value;
}

export async function deletePackage(change: Change, code: string): Promise<void> {
  const before = await packageWithCode(change.tx, code);
  await refuseIfHeld(change, code, 'It cannot be deleted');
  await change.tx.run('DELETE FROM entitlement_packages WHERE code = $1', [code]);
  await remember(change, { holder: null, action: 'package.deleted', resourceId: code, details: { before } });
}

async function refuseIfHeld({ tx, nowMs }: Change, code: string, what: string): Promise<void> {
  const grant = await tx.row<{ id: string }>(
    `SELECT id FROM entitlement_grants WHERE package_code = $1 AND ${LIVE_GRANT} LIMIT 1`,
    [code, nowMs],
  );
  if (grant) throw conflict(`${what} while the package is granted, as by ${grant.id}`);
}
