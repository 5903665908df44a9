// Billing's records name each other by id.
import type { Schemas } from '../api/client';
import { listing, useWholeList } from '../api/listing';
import { formatMoney } from '../format/numbers';
import { SelectField } from '../forms/fields';

export const usePlans = () => useWholeList(listing('/api/v1/plans')).data?.rows ?? [];

const useCustomers = () => useWholeList(listing('/api/v1/customers')).data?.rows ?? [];

const nameOf = ({ id, name, email }: Schemas['BillingCustomer']) => name ?? email ?? id;

export function useCustomerNames(): (id: string) => string {
  const names = new Map(useCustomers().map((customer) => [customer.id, nameOf(customer)]));
  return (id) => names.get(id) ?? id;
}

export function priceOf({ amount, currency, interval, intervalCount }: Schemas['BillingPlan']): string {
  return `${formatMoney(amount, currency)} ${intervalCount === 1 ? `a ${interval}` : `every ${intervalCount} ${interval}s`}`;
}

export function CustomerField() {
  const customers = useCustomers().filter(({ deleted }) => !deleted);
  return (
    <SelectField
      label="Customer"
      name="customer"
      options={[['', 'Choose…'], ...customers.map((one) => [one.id, nameOf(one)] as const)]}
      required
    />
  );
}

export function PlanField({ initial }: { initial?: string }) {
  const plans = usePlans().filter(({ id, active }) => active || id === initial);
  return (
    <SelectField
      label="Plan"
      name="plan"
      initial={initial}
      options={plans.map((plan) => [plan.id, `${plan.name}, ${priceOf(plan)}`])}
      required
    />
  );
}
