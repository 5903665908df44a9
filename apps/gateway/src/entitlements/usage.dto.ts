import { FEATURE_TYPES, REFUSAL_CODES, type Verdict } from '#domain/allowances';
import { formatInstant } from '#domain/calendar';
import { HOLDER_TYPES, partsOf, type Standing } from '#platform/entitlements';
import {
  Choice,
  Count,
  Field,
  Flag,
  Instant,
  NULLABLE,
  Ratio,
  REQUIRED,
  requestTypes,
  Text,
} from '#platform/http';
import { fieldTypes } from '#domain/records';
import { HolderFields, HolderQuery, MAX_QUANTITY } from './holder.dto';

export class CheckQuery extends HolderQuery {
  @Field(fieldTypes.label, "The feature's code", REQUIRED) feature!: string;
  @Field(fieldTypes.wholeNumber(0, MAX_QUANTITY), 'How much more is wanted; 1 by default') quantity: number =
    1;
}

class UsageFields extends HolderFields {
  @Field(fieldTypes.label, "The feature's code", REQUIRED) feature!: string;
  @Field(fieldTypes.label, 'For one holder and feature, the same id counts once') id?: string;
  @Field(requestTypes.metadata, 'Your own notes') metadata?: object;
}

export class Consumption extends UsageFields {
  @Field(fieldTypes.wholeNumber(1, MAX_QUANTITY), '1 by default') quantity: number = 1;
}

export class NewUsage extends UsageFields {
  @Field(fieldTypes.wholeNumber(-MAX_QUANTITY, MAX_QUANTITY), '1 by default. A negative one gives back')
  quantity: number = 1;
}

export class StandingView implements Verdict {
  @Text("The feature's code") feature!: string;
  @Flag('Whether the quantity may be used') allowed!: boolean;
  @Flag('Whether it is granted with no limit. False for a boolean feature') unlimited!: boolean;
  @Count('Packages and boosts together', NULLABLE) limit!: number | null;
  @Count('In the present window, by all features of the pool') used!: number;
  @Count('Never below zero', NULLABLE) remaining!: number | null;
  @Ratio('used as a percentage of limit') percentage!: number | null;
  @Flag('Over 80%') near_limit!: boolean;
  @Flag('Nothing remains') at_limit!: boolean;
  @Text('Why it is not allowed', NULLABLE) reason!: string | null;
  @Choice(REFUSAL_CODES, 'The same, for programs', NULLABLE) reason_code!: Verdict['reason_code'];
  @Text('The feature whose allowance it draws on', NULLABLE) pool!: string | null;
  @Choice(FEATURE_TYPES, "The pool's type", NULLABLE) type!: string | null;
  @Choice(HOLDER_TYPES, 'Whose allowance decided') level!: string;
  @Instant('When `used` returns to zero', NULLABLE) resets_at!: string | null;
}

export class NamedStanding extends StandingView {
  @Text('The same as `feature`') code!: string;
  @Text("The feature's name") name!: string;
}

export class RecordedUsage extends StandingView {
  @Flag('The id was known, so nothing was counted') duplicate!: boolean;
}

export function standingView(feature: string, { level, pool, window, ...verdict }: Standing): StandingView {
  const resets_at = window?.resetsAtMs ? formatInstant(window.resetsAtMs) : null;
  return {
    feature,
    ...verdict,
    pool: pool?.code ?? null,
    type: pool?.type ?? null,
    level: partsOf(level).type,
    resets_at,
  };
}
