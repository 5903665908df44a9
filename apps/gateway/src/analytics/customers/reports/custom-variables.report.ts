import { allOf, Parameters } from '#platform/database';
import { Count, Field, Nested, Text } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { createdWithinSql } from '../../leads/stages';
import { customerScope } from '../../engine/selection/customer-scope';
import { defineReport } from '../../engine/define-report';
import { ReportEnvelope } from '../../engine/report-context';
import { ReportQuery } from '../../engine/report-query';

const DEFAULT_VALUES = 20;
const MAX_VALUES = 100;

class CustomVariablesQuery extends ReportQuery {
  @Field(fieldTypes.identifier, "The custom variable's name", { required: true }) key!: string;
  @Field(fieldTypes.text(), 'Part of a value, in any case') search?: string;
  @Field(fieldTypes.wholeNumber(1, MAX_VALUES), `How many values; ${DEFAULT_VALUES} by default`)
  limit: number = DEFAULT_VALUES;
}

class VariableValue {
  @Text('As imported') value!: string;
  @Count('Customers who have it, paying or not') count!: number;
}

class VariableValues extends ReportEnvelope {
  @Nested([VariableValue], 'The most common first') values!: VariableValue[];
}

export const customVariables = defineReport({
  name: 'custom-variables',
  summary: 'The values of a custom variable, with how many customers have each',
  query: CustomVariablesQuery,
  body: VariableValues,
  async run(context, { key, search, limit, date }) {
    const parameters = new Parameters();
    const customers = await customerScope(context, parameters, 'custom variables');
    const condition = allOf([
      `value <> ''`,
      date && createdWithinSql(context, parameters),
      search !== undefined && `strpos(lower(value), lower(${parameters.add(search)})) > 0`,
    ]);
    const values = await context.tx.rows<VariableValue>(
      `SELECT value, count(*) FROM (SELECT *, custom_variables ->> ${parameters.add(key)}::text AS value FROM ${customers}) own
       WHERE ${condition} GROUP BY value ORDER BY count DESC, value COLLATE "C" LIMIT ${parameters.add(limit)}`,
      parameters.values,
    );
    return { values };
  },
});
