import { Field, REQUIRED } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { ALL_HISTORY, DATE_FORMS, type DateRange, dateRange } from '../../analytics/engine/date-range';
import { FilterQuery } from '../../analytics/engine/report-query';

export class FeedQuery extends FilterQuery {
  @Field(fieldTypes.identifier, "The feed's token", REQUIRED) token!: string;
  @Field(dateRange, `All history by default. ${DATE_FORMS}`) date: DateRange = ALL_HISTORY;
}
