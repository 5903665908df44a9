import type { Type } from '@nestjs/common';
import { type FieldType, RULE_FIELD_NAMES, RULE_FIELDS, type RuleChanges } from '#domain/records';
import { Field } from './request-fields';

/** A request class that also takes each of the MRR settings. */
export function withRuleFields<Base extends object>(base: Type<Base>): Type<Base & RuleChanges> {
  class WithRuleFields extends (base as Type<object>) {}
  for (const name of RULE_FIELD_NAMES) {
    const [type, description] = RULE_FIELDS[name];
    Field(type as FieldType<unknown>, description)(WithRuleFields.prototype, name);
  }
  return WithRuleFields as Type<Base & RuleChanges>;
}
