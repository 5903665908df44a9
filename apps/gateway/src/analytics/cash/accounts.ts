import type { Account, CashCustomer } from '#domain/cash';
import { unpackMembers } from '#platform/read-models';
import type { ReportContext } from '../engine/report-context';

/** One for the customer, and one for each who is merged into them. `counted` is their ledger's counted lines. */
export function accountsOf(
  { zone, now, plans }: ReportContext,
  customer: CashCustomer,
  counted: string,
  { keyOf, money }: Pick<Account, 'keyOf' | 'money'>,
): Account[] {
  return unpackMembers(counted, customer.sourceId).map(({ sourceId, lines }) => ({
    customer,
    source: sourceId === customer.sourceId ? undefined : sourceId,
    records: lines,
    zone,
    now,
    money,
    keyOf,
    frequencyOf: (planId) => plans.frequencyOf(sourceId, planId),
  }));
}
