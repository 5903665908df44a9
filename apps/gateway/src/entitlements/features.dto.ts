import { type Feature, FEATURE_TYPES, RESET_TYPES } from '#domain/allowances';
import { Field, requestTypes, REQUIRED } from '#platform/http';
import { fieldTypes } from '#domain/records';

const { orNull, code } = requestTypes;

export class FeatureChange {
  @Field(fieldTypes.label, 'For people; the code by default') name?: string;
  @Field(fieldTypes.oneOf(FEATURE_TYPES), 'Required unless it has a parent') type?: Feature['type'];
  @Field(fieldTypes.oneOf(RESET_TYPES), '`none` by default. `monthly` counts from the billing anchor')
  reset_type?: Feature['reset_type'];
  @Field(orNull(fieldTypes.wholeNumber(1, 3_660)), 'With reset_type rolling') rolling_window_days?:
    number | null;
  @Field(orNull(code), 'The feature whose pool it draws on, under whose type and reset') parent?:
    string | null;
  @Field(fieldTypes.label, 'Groups the summary; by default the code up to its first dot') category?: string;
}

export class FeatureFields extends FeatureChange {
  @Field(code, 'Such as ai.credits', REQUIRED) code!: string;
}
