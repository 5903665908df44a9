export const CHURN_MOMENTS = ['effective', 'requested'] as const;
export const REFUND_RULES = ['full', 'cash', 'proportional'] as const;
export const DISCOUNT_RULES = ['subtract', 'ignore'] as const;

/** The settings that decide a customer's movements. */
export interface MrrRules {
  grace_days: number;
  contract_grace_days: number;
  /** Null is never. */
  past_due_days: number | null;
  churn_at: (typeof CHURN_MOMENTS)[number];
  refunds: (typeof REFUND_RULES)[number];
  temporary_discounts: (typeof DISCOUNT_RULES)[number];
  metered_in_mrr: boolean;
  timezone: string;
}

export interface Settings extends MrrRules {
  /** The older spelling of `refunds`: false for `cash`, and else true. */
  refunds_reduce_mrr: boolean;
  base_currency: string;
  /** 0 is Sunday, 1 is Monday. */
  first_day_of_week: number;
}

export const MAX_GRACE_DAYS = 365;

/** Raised whenever the same records and settings give other movements. Stored folds of a lower one are made again. */
export const RULES_VERSION = 2;

export const DEFAULT_MRR_RULES: Readonly<MrrRules> = {
  grace_days: 14,
  contract_grace_days: 0,
  past_due_days: 30,
  churn_at: 'effective',
  refunds: 'full',
  temporary_discounts: 'subtract',
  metered_in_mrr: false,
  timezone: 'UTC',
};

export const MRR_RULE_NAMES = Object.keys(DEFAULT_MRR_RULES) as (keyof MrrRules)[];

export const DEFAULT_SETTINGS: Readonly<Settings> = {
  ...DEFAULT_MRR_RULES,
  refunds_reduce_mrr: true,
  base_currency: 'usd',
  first_day_of_week: 1,
};

/** Settings as any version stored them. One that could not be chosen then keeps the effect that it had. */
export function storedSettings(stored: Partial<Settings>): Settings {
  const refunds = stored.refunds_reduce_mrr === false ? 'cash' : 'proportional';
  return { ...DEFAULT_SETTINGS, refunds, past_due_days: null, ...stored };
}

/** Of a workspace that has never changed any: the defaults of the version that made it. */
export function initialSettings(rulesVersion: number): Settings {
  return rulesVersion === 1 ? storedSettings({}) : DEFAULT_SETTINGS;
}

export const REFUNDS_CONTRADICT = 'refunds and refunds_reduce_mrr contradict each other. Send refunds alone';

/**
 * Null if the two spellings of `refunds` are both changed and contradict each other. A program that sends back
 * all that it read has changed only one of them, and that one counts.
 */
export function changedSettings(before: Settings, changes: Partial<Settings>): Settings | null {
  const { refunds: named, refunds_reduce_mrr: reduces } = changes;
  let refunds = named ?? before.refunds;
  if (reduces !== undefined && (named === undefined || reduces === (named === 'cash'))) {
    const isNamedAnew = named !== undefined && named !== before.refunds;
    if (!isNamedAnew) refunds = reduces ? 'proportional' : 'cash';
    else if (reduces !== before.refunds_reduce_mrr) return null;
  }
  return { ...before, ...changes, refunds, refunds_reduce_mrr: refunds !== 'cash' };
}

export function sameMrrRules(a: MrrRules, b: MrrRules): boolean {
  return MRR_RULE_NAMES.every((name) => a[name] === b[name]);
}
