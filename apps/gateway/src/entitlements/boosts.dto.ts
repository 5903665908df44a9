import { BOOST_DURATIONS, BOOST_TYPES } from '#domain/allowances';
import type { Boost } from '#platform/entitlements';
import { Choice, Count, Field, Instant, NULLABLE, requestTypes, REQUIRED, Text } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { HolderFields, HolderIds, MAX_QUANTITY } from './holder.dto';

export class NewBoost extends HolderFields {
  @Field(requestTypes.code, 'The feature to boost', REQUIRED) feature!: string;
  @Field(fieldTypes.oneOf(BOOST_TYPES), '`add_limit` by default') boost_type: Boost['boost_type'] =
    'add_limit';
  @Field(requestTypes.orNull(fieldTypes.wholeNumber(1, MAX_QUANTITY)), 'What `add_limit` adds') limit_value?:
    number | null;
  @Field(fieldTypes.oneOf(BOOST_DURATIONS), 'By default `duration` if there is an expiry, else `cycle_bound`')
  duration_type?: Boost['duration_type'];
  @Field(requestTypes.orNull(requestTypes.instant), 'When a `duration` ends') expires_at?: Date | null;
}

export class BoostView extends HolderIds {
  @Text("The boost's id") id!: string;
  @Text('The feature, or the pool that it draws on') feature!: string;
  @Choice(BOOST_TYPES, 'What it does') boost_type!: string;
  @Count('What `add_limit` adds', NULLABLE) limit_value!: number | null;
  @Choice(BOOST_DURATIONS, 'How long it lasts') duration_type!: string;
  @Choice(['active', 'expired', 'cancelled'], 'Whether it counts') status!: string;
  @Instant('When it ends', NULLABLE) expires_at!: Date | null;
  @Instant('When it began') created_at!: Date;
}
