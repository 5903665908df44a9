import { invalidRequest } from '#platform/http';
import { randomId } from '#platform/secrets';
import type { Billing } from '../books/billing';
import type { Call } from '../books/call';
import { type BillingMetric, metrics } from './catalogue';
import type { NewBillingMetric } from './metrics.dto';

export function createMetric(billing: Billing, call: Call, fields: NewBillingMetric): Promise<BillingMetric> {
  if (fields.unitAmount === null && fields.tiered === null)
    throw invalidRequest('unitAmount or tiered is required');
  return billing.perform(call, (books) =>
    metrics.create(books, { id: randomId('met'), ...fields, createdAt: books.now }),
  );
}
