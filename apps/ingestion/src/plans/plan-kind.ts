import { BulkTable } from '#platform/database';
import { planDeleted, planSaved } from '#domain/events';
import { conflict, Text } from '#platform/http';
import { planNews } from '#platform/outbox';
import { type Plan, planReader, quoted } from '#domain/records';
import type { RecordKind } from '../records/record-kind';

export class PlanAlias {
  @Text('The same as `id`') external_id!: string;
}

export const planKind: RecordKind<Plan> = {
  singular: 'plan',
  table: new BulkTable('plans', ['id'], {
    id: ['text', ({ record }) => record.id],
    currency: ['text', ({ record }) => record.currency],
    record: ['text', ({ text }) => text],
  }),
  isReferent: true,
  reader: planReader,
  news: planNews,
  encode: (plan) => JSON.stringify(plan),
  decode: (text) => JSON.parse(text) as Plan,
  extraFields: (_tx, plans) => plans.map(({ record }): PlanAlias => ({ external_id: record.id })),

  saved({ emit }, sourceId, { record }) {
    emit(planSaved(sourceId, record));
  },

  async deleted({ tx, emit }, { sourceId, record: { id } }) {
    const user = await tx.row<{ id: string }>(
      'SELECT id FROM invoices WHERE source_id = $1 AND plan_id = $2 LIMIT 1',
      [sourceId, id],
    );
    // Without its plan, an invoice has no interval and so no monthly value.
    if (user) {
      throw conflict(
        `The plan ${quoted(id)} is used by invoices such as ${quoted(user.id)}. Delete or change those first.`,
      );
    }
    emit(planDeleted(sourceId, id));
  },
};
