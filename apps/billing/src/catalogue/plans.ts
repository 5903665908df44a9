import { INTERVALS_PER_YEAR } from '#domain/calendar';
import { packageWithCode } from '#platform/entitlements';
import { invalidRequest } from '#platform/http';
import { randomId } from '#platform/secrets';
import { reportPlan } from '../as-records/records';
import type { Billing } from '../books/billing';
import type { Books } from '../books/books';
import type { Call } from '../books/call';
import { type BillingPlan, metrics, plans } from './catalogue';
import type { BillingPlanChange, NewBillingPlan } from './plans.dto';

const MAX_PERIOD_YEARS = 10;

export function createPlan(billing: Billing, call: Call, fields: NewBillingPlan): Promise<BillingPlan> {
  if (fields.intervalCount > MAX_PERIOD_YEARS * INTERVALS_PER_YEAR[fields.interval])
    throw invalidRequest(`A period can be ${MAX_PERIOD_YEARS} years at most`);
  return billing.perform(call, async (books) => {
    for (const id of fields.metrics) await metrics.get(books, id);
    if (fields.packageCode) await packageWithCode(books.tx, fields.packageCode);
    const defaults = {
      id: randomId('plan'),
      packageCode: null,
      active: true,
      selfServe: fields.amount > 0,
    };
    const plan = await plans.create(books, { ...defaults, ...fields, createdAt: books.now });
    await reportPlan(books, plan, 'new');
    return plan;
  });
}

export async function updatePlan(books: Books, id: string, change: BillingPlanChange): Promise<BillingPlan> {
  const plan = await plans.save(books, { ...(await plans.get(books, id)), ...change });
  await reportPlan(books, plan, 'changed');
  return plan;
}
