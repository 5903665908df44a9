// How each MRR setting is read and described: by the API, the rule preview and the command line alike.
import { type FieldType, flag, oneOf, Refusal, timezone, wholeNumber } from './field-types';
import {
  CHURN_MOMENTS,
  DISCOUNT_RULES,
  MAX_GRACE_DAYS,
  type MrrRules,
  REFUND_RULES,
  type Settings,
} from './settings';

export type RuleChanges = Partial<MrrRules & Pick<Settings, 'refunds_reduce_mrr'>>;

const days = wholeNumber(0, MAX_GRACE_DAYS);

/** A query or a flag has no null of its own. */
const daysOrNever: FieldType<number | null> = {
  schema: { ...days.schema, nullable: true },
  read(value) {
    if (value === null || value === 'null' || value === 'never') return null;
    const read = days.read(value);
    return read instanceof Refusal ? new Refusal(`${read.reason} (or null, for never)`) : read;
  },
};

export const RULE_FIELDS: {
  [Name in keyof RuleChanges]-?: [FieldType<Required<RuleChanges>[Name]>, string];
} = {
  grace_days: [days, 'How many days after its period a subscription waits for a renewal; 14 by default'],
  contract_grace_days: [days, 'How many days after its end a contract waits for a renewal; 0 by default'],
  past_due_days: [
    daysOrNever,
    'How many days after the start of its first failed line a subscription is churn; 30 by default, and null is never',
  ],
  churn_at: [
    oneOf(CHURN_MOMENTS),
    'Whether a cancellation counts when it takes effect (the default) or when it is requested',
  ],
  refunds: [
    oneOf(REFUND_RULES),
    'full (the default): only the refund of a whole period ends it. cash: none changes MRR. proportional: each takes off its share',
  ],
  refunds_reduce_mrr: [flag, 'The older spelling of refunds: true sets proportional, and false sets cash'],
  temporary_discounts: [
    oneOf(DISCOUNT_RULES),
    'Whether a discount that lasts once or a few periods lowers MRR: subtract (the default) or ignore',
  ],
  metered_in_mrr: [flag, 'Whether metered lines count; false by default'],
  timezone: [timezone, 'Where days begin and end; UTC by default'],
};

export const RULE_FIELD_NAMES = Object.keys(RULE_FIELDS) as (keyof RuleChanges)[];
