import { parseTimestamp, Zone } from '#domain/calendar';
import { currencyCode } from '#domain/money';
import {
  DEFAULT_SETTINGS,
  MRR_RULE_NAMES,
  type MrrRules,
  quoted,
  Refusal,
  RULE_FIELDS,
  type Settings,
} from '#domain/records';
import type { AnalyzeFlags } from './flags';

export function settingsOf(flags: AnalyzeFlags): Settings {
  const given: Record<keyof MrrRules, unknown> = {
    grace_days: flags.graceDays,
    contract_grace_days: flags.contractGraceDays,
    past_due_days: flags.pastDueDays,
    churn_at: flags.churnAt,
    refunds: flags.refunds,
    temporary_discounts: flags.temporaryDiscounts,
    metered_in_mrr: flags.meteredInMrr,
    timezone: flags.timezone,
  };
  const rules = MRR_RULE_NAMES.filter((name) => given[name] !== undefined).map((name) => {
    const value = RULE_FIELDS[name][0].read(given[name]);
    if (value instanceof Refusal) throw new Error(`--${name.replaceAll('_', '-')} ${value.reason}`);
    return [name, value] as const;
  });
  return { ...DEFAULT_SETTINGS, ...Object.fromEntries(rules) };
}

export function baseCurrencyOf({ baseCurrency }: AnalyzeFlags): string | undefined {
  const code = baseCurrency === undefined ? undefined : currencyCode(baseCurrency);
  if (code !== null) return code;
  throw new Error(`--base-currency must be an ISO 4217 code such as usd, not ${quoted(baseCurrency)}`);
}

/** The instant of the report, in milliseconds. */
export function nowOf(flags: AnalyzeFlags, timezone: string): number {
  const text = flags.now ?? (process.env.RUNRATE_TEST_CLOCK || undefined);
  if (text === undefined) return Date.now();
  const timestamp = parseTimestamp(text);
  if (timestamp !== null) return Zone.named(timezone).instantOf(timestamp);
  const setting = flags.now === undefined ? 'RUNRATE_TEST_CLOCK' : '--now';
  throw new Error(
    `${setting} must be a date such as 2025-01-31 or 2025-01-31T09:30:00Z, not ${quoted(text)}`,
  );
}
