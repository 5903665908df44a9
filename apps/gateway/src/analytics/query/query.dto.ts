import { ApiProperty } from '@nestjs/swagger';
import { fieldTypes } from '#domain/records';
import { Field, Flag, Nested, REQUIRED, Text, Warnings } from '#platform/http';
import { VIEWS } from './views';

export const QUERY_LIMITS = { rows: 1_000, bytes: 2 ** 20, milliseconds: 5_000 };
const MAX_SQL_LENGTH = 20_000;

const GUIDE = [
  `One PostgreSQL SELECT, for at most ${QUERY_LIMITS.rows} rows and ${QUERY_LIMITS.milliseconds / 1000} s. Amounts are whole minor units of their row's currency, and are not converted: group by currency. The views:`,
  ...Object.entries(VIEWS).map(([name, { description }]) => `- ${name}: ${description}`),
].join('\n');

export class Statement {
  @Field(fieldTypes.text(MAX_SQL_LENGTH), GUIDE, REQUIRED) sql!: string;
}

class QueryColumn {
  @Text('Its name') name!: string;
  @Text('Its SQL type') type!: string;
}

export class QueryAnswer {
  @Nested([QueryColumn]) columns!: QueryColumn[];
  @ApiProperty({ type: 'array', items: { type: 'object', additionalProperties: true } }) rows!: object[];
  @Flag('There are more rows than these') truncated!: boolean;
  @Warnings() warnings!: string[];
}
