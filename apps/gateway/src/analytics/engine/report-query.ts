import { type Day, type Interval, INTERVALS } from '#domain/calendar';
import {
  Field,
  MAX_PAGE_SIZE,
  pageOffset,
  pageSize,
  PrefixedFields,
  ReadQuery,
  requestTypes,
} from '#platform/http';
import { type FieldType, fieldTypes, Refusal } from '#domain/records';
import { CUSTOM_PREFIX, DIMENSIONS } from './selection/dimensions';
import { DIMENSION_NAMES } from './selection/read-selection';
import { DATE_FORMS, type DateRange, dateRange, day } from './date-range';

/** Values separated by spaces or commas, any of which may match. */
export function anyOf<T>(type: FieldType<T>): FieldType<T[]> {
  return {
    schema: { type: 'string' },
    read(value) {
      const values = String(value)
        .trim()
        .split(/[\s,]+/)
        .map((text) => type.read(text));
      return values.find((one) => one instanceof Refusal) ?? (values as T[]);
    },
  };
}

export const sortOrder = fieldTypes.oneOf(['asc', 'desc'] as const);

export class CurrencyQuery extends ReadQuery {
  @Field(fieldTypes.currency, "The currency of the answer; the workspace's base currency by default")
  baseCurrency?: string;
  @Field(fieldTypes.flag, "Convert everything at one day's rates: fx_date, else the range's first day")
  fix_fx?: boolean;
  @Field(day, 'The day of the fixed rates. It implies fix_fx') fx_date?: Day;
}

const Format = () => Field(fieldTypes.oneOf(['json', 'csv']), 'json by default');

/** For a report that takes no filters. */
export class PlainQuery extends ReadQuery {
  @Field(fieldTypes.currency, "The currency of the answer; the workspace's base currency by default")
  baseCurrency?: string;
  @Format() format?: string;
}

/** A segment, and each dimension as a filter. */
@PrefixedFields(CUSTOM_PREFIX, fieldTypes.text())
export class FilterQuery extends CurrencyQuery {
  @Field(fieldTypes.identifier, "A saved segment's id or name") segment?: string;
  @Field(fieldTypes.oneOf(INTERVALS), 'The length of a period; month by default') interval: Interval =
    'month';
}
for (const [name, { description }] of Object.entries(DIMENSIONS)) {
  Field(fieldTypes.text(), `Filter. ${description}`)(FilterQuery.prototype, name);
}

/** For a report that can look back. */
export const KnownAt = () =>
  Field(requestTypes.instant, "Answer as at this instant: by that moment's records, rules, rates and clock");

/** What every report takes. */
export class ReportQuery extends FilterQuery {
  @Field(dateRange, DATE_FORMS) date?: DateRange;
  @Format() format?: string;
}

/** For a report that can be broken down. */
export class BreakdownQuery extends ReportQuery {
  @Field(fieldTypes.identifier, `One of ${DIMENSION_NAMES.join(', ')}`) breakdown?: string;
  @Field(fieldTypes.text(), 'Only what the breakdown puts under this key') 'breakdown-value'?: string;
}

/** For a list of the things behind a timeline's figure. */
export class DetailQuery extends BreakdownQuery {
  @Field(day, 'Only the period, of length `interval`, that holds this day') 'selected-date'?: Day;
  @Field(pageSize, `Rows in a page; ${MAX_PAGE_SIZE} by default, and all of them in CSV`) limit?: number;
  @Field(pageOffset, 'Rows to skip') offset: number = 0;
}
