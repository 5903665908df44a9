import { Field } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { defineReport } from '../../engine/define-report';
import { scheduledMovements } from '../../mrr/listed-movements';
import { MovementList, MovementListQuery, movementPage } from '../../mrr/movement-list';
import { anyOf } from '../../engine/report-query';
import { CHURN_BY_FREQUENCY, churnFrequencyOf, isCancellationLoss } from '../../mrr/scheduled-churn';

const COLUMNS = ['churn', 'contraction', ...CHURN_BY_FREQUENCY];

class ScheduledChurnQuery extends MovementListQuery {
  @Field(anyOf(fieldTypes.oneOf(COLUMNS)), `Only what is behind these columns: ${COLUMNS.join(', ')}`)
  'selected-type'?: string[];
}

export const churnScheduledMovements = defineReport({
  name: 'churn-scheduled-movements',
  summary: 'Each cancellation that has not yet taken effect',
  query: ScheduledChurnQuery,
  body: MovementList,
  async run(context, query) {
    const columns = query['selected-type'] ?? COLUMNS;
    const losses = (await scheduledMovements(context, query)).filter(
      (listed) =>
        isCancellationLoss(listed.flow) &&
        (columns.includes(listed.flow.type) || columns.includes(churnFrequencyOf(context, listed))),
    );
    return { result: movementPage(context, losses, query, 'asc') };
  },
});
