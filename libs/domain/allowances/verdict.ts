import { Fraction } from '#domain/money';
import type { Allowance } from './allowance';
import type { Feature } from './features';

export const REFUSAL_CODES = ['unknown_feature', 'not_entitled', 'suspended', 'limit_exceeded'] as const;

export interface Verdict {
  allowed: boolean;
  unlimited: boolean;
  limit: number | null;
  used: number;
  remaining: number | null;
  percentage: number | null;
  near_limit: boolean;
  at_limit: boolean;
  reason: string | null;
  reason_code: (typeof REFUSAL_CODES)[number] | null;
}

/** Whether `quantity` more may be used. `pool` is undefined if there is no such feature. */
export function verdictOn(
  code: string,
  pool: Feature | undefined,
  allowance: Allowance,
  used: number,
  quantity: number,
): Verdict {
  const limit = allowance.kind === 'granted' ? allowance.limit : null;
  const refusal = refusalOf(code, pool, allowance, used, quantity);
  return {
    allowed: refusal === null,
    unlimited: allowance.kind === 'granted' && limit === null && pool?.type !== 'boolean',
    limit,
    used,
    remaining: limit === null ? null : Math.max(0, limit - used),
    percentage: limit ? Fraction.of(used, limit).times(Fraction.of(10_000)).round() / 100 : null,
    near_limit: limit !== null && BigInt(used) * 5n > BigInt(limit) * 4n,
    at_limit: limit !== null && used >= limit,
    reason: refusal?.[1] ?? null,
    reason_code: refusal?.[0] ?? null,
  };
}

function refusalOf(
  code: string,
  pool: Feature | undefined,
  allowance: Allowance,
  used: number,
  quantity: number,
): [Verdict['reason_code'], string] | null {
  if (!pool) return ['unknown_feature', `There is no feature ${code}`];
  if (allowance.kind === 'suspended') return ['suspended', `Access to ${code} is suspended`];
  if (allowance.kind !== 'granted')
    return ['not_entitled', `No active package or boost includes ${pool.code}`];
  if (allowance.limit === null || used + quantity <= allowance.limit) return null;
  return [
    'limit_exceeded',
    `${quantity} more would exceed the limit of ${pool.code}: ${used} of ${allowance.limit} are used`,
  ];
}
