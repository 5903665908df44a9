import { Field } from '#platform/http';
import { MOVEMENT_TYPES, type MovementType } from '#domain/mrr';
import { fieldTypes } from '#domain/records';
import { defineReport } from '../../engine/define-report';
import { pastMovements, scheduledMovements } from '../listed-movements';
import { MovementList, MovementListQuery, movementPage } from '../movement-list';
import { anyOf, KnownAt } from '../../engine/report-query';

class MovementTableQuery extends MovementListQuery {
  @KnownAt() known_at?: Date;
  @Field(anyOf(fieldTypes.oneOf(MOVEMENT_TYPES)), `Only these types: ${MOVEMENT_TYPES.join(', ')}`)
  'selected-type'?: MovementType[];
  @Field(fieldTypes.flag, 'List what is scheduled instead of what has happened') committed?: boolean;
}

export const movementTable = defineReport({
  name: 'movement-table',
  summary: "Each customer's movements, with their lines when `customer` is given",
  query: MovementTableQuery,
  body: MovementList,
  async run(context, query) {
    const listed = query.committed
      ? await scheduledMovements(context, query)
      : await pastMovements(context, context.days);
    const types = query['selected-type'] ?? MOVEMENT_TYPES;
    const wanted = listed.filter(({ flow }) => types.includes(flow.type));
    return { result: movementPage(context, wanted, query, query.committed ? 'asc' : 'desc') };
  },
});
