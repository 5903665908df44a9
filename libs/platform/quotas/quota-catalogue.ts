// Runrate's own quotas are ordinary features and packages of the operator's workspace.
import type { Feature } from '#domain/allowances';
import { allFeatures, allPackages, type Change, saveFeature, savePackage } from '#platform/entitlements';

const LIMITED_PACKAGES = ['free', 'starter', 'professional', 'enterprise'];
export const DEFAULT_PACKAGE = 'unlimited';
/** What a workspace falls back on when its package is cancelled or expires. */
export const FALLBACK_PACKAGE = 'free';

type Definition = [name: string, reset: Feature['reset_type'], limitsByPackage: number[]];

const perMinute = (name: string, limit: number): Definition => [
  name,
  'minute',
  LIMITED_PACKAGES.map(() => limit),
];

const QUOTAS = {
  api_calls: ['API calls', 'monthly', [1_000, 10_000, 100_000, 1_000_000]],
  storage_mb: ['Storage (MB)', 'none', [100, 1_000, 10_000, 100_000]],
  users: ['Members', 'none', [3, 10, 50, 500]],
  projects: ['Data sources', 'none', [5, 25, 100, 1_000]],
  exports: ['Exports', 'monthly', [10, 100, 1_000, 10_000]],
  'rate.get': perMinute('GET requests a minute', 300),
  'rate.reports': perMinute('Report requests a minute', 30),
  'rate.post': perMinute('POST requests a minute', 100),
  'rate.put': perMinute('PUT and PATCH requests a minute', 100),
  'rate.delete': perMinute('DELETE requests a minute', 50),
} satisfies Record<string, Definition>;

export type Quota = keyof typeof QUOTAS;
export const QUOTA_CODES = Object.keys(QUOTAS) as Quota[];

export const isQuota = (code: string): boolean => Object.hasOwn(QUOTAS, code);
export const isQuotaPackage = (code: string): boolean =>
  code === DEFAULT_PACKAGE || LIMITED_PACKAGES.includes(code);

/** Adds what is missing, and leaves what the operator has edited. */
export async function ensureQuotaCatalogue(change: Change): Promise<void> {
  const [features, packages] = [await allFeatures(change.tx), await allPackages(change.tx)];
  for (const code of QUOTA_CODES.filter((quota) => !features.has(quota))) {
    const [name, reset_type] = QUOTAS[code];
    const feature: Feature = {
      code,
      name,
      type: 'limit',
      reset_type,
      rolling_window_days: null,
      parent: null,
      category: 'runrate',
    };
    features.set(code, await saveFeature(change, feature));
  }
  const usable = QUOTA_CODES.filter((quota) => features.get(quota)?.parent === null);
  for (const [place, code] of [...LIMITED_PACKAGES, DEFAULT_PACKAGE].entries()) {
    if (packages.some((stored) => stored.code === code)) continue;
    const name = code.charAt(0).toUpperCase() + code.slice(1);
    await savePackage(
      change,
      { code, name, is_base_package: true },
      usable.map((quota) => [quota, QUOTAS[quota][2][place] ?? null]),
    );
  }
}
