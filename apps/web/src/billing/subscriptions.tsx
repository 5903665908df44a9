import { api, bodyOf, byId, type Schemas } from '../api/client';
import { listing } from '../api/listing';
import { useRead } from '../api/reads';
import { formatDay } from '../format/dates';
import { formatMoney } from '../format/numbers';
import { Action } from '../forms/action';
import { CheckField, NumberField, optionsOf, SelectField, TextField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import { badge, buttons, type Column, count, day, text } from '../tables/columns';
import { PagedTable } from '../tables/paged-table';
import { DetailsButton } from '../ui/details-button';
import { Card } from '../ui/layout';
import { Loaded } from '../ui/loaded';
import { Picker } from '../ui/picker';
import { useParameter } from '../ui/use-parameter';
import { InvoiceLines } from './invoice-lines';
import { CustomerField, PlanField, priceOf, useCustomerNames, usePlans } from './names';
import { InvoicePreview } from './invoice-preview';

type Subscription = Schemas['Subscription'];

const STATUSES = ['trialing', 'active', 'past_due', 'canceled'] as const;

function Forecast({ id }: { id: string }) {
  return (
    <Loaded query={useRead('/api/v1/subscriptions/{id}/forecast', { path: { id } }, { live: true })}>
      {(forecast) => (
        <>
          <p>
            As it stands, for {formatDay(forecast.date)}. At the usage so far, it will come to{' '}
            {formatMoney(forecast.projected.total, forecast.currency)}.
          </p>
          <InvoiceLines invoice={forecast} />
        </>
      )}
    </Loaded>
  );
}

function SubscriptionActions({ subscription, name }: { subscription: Subscription; name: string }) {
  const { id, planId, quantity, cancelAtPeriodEnd } = subscription;
  const changeIn = (form: FormValues) => ({
    ...byId(id),
    body: {
      ...(form.text('plan') !== planId && { planId: form.text('plan') }),
      quantity: form.number('quantity'),
      prorate: form.flag('prorate'),
    },
  });
  function cancel(form: FormValues) {
    const when = form.text('when');
    const query = {
      at_period_end: when === 'end',
      prorate: when === 'credit',
      reason: form.optional('reason'),
    };
    return api.DELETE('/api/v1/subscriptions/{id}', { params: { path: { id }, query } });
  }
  return (
    <>
      <DetailsButton label="Next invoice" title={`Next invoice of ${name}`}>
        <Forecast id={id} />
      </DetailsButton>
      <Action
        needs="subscriptions.write"
        label="Change"
        title={`Change the subscription of ${name}`}
        run={(form) => api.PATCH('/api/v1/subscriptions/{id}', changeIn(form))}
        done="Subscription changed"
      >
        <PlanField initial={planId} />
        <NumberField label="Quantity" name="quantity" initial={quantity} min={1} required />
        <CheckField label="Charge or credit the rest of this period now" name="prorate" initial />
        <InvoicePreview
          load={(form) => bodyOf(api.POST('/api/v1/subscriptions/{id}/preview', changeIn(form)))}
        />
      </Action>
      {cancelAtPeriodEnd ? (
        <Action
          needs="subscriptions.write"
          label="Keep"
          title={`Keep the subscription of ${name}`}
          run={() => api.POST('/api/v1/subscriptions/{id}/undo-cancellation', byId(id))}
          done="It will renew"
        />
      ) : (
        <Action
          needs="subscriptions.cancel"
          label="Cancel"
          title={`Cancel the subscription of ${name}`}
          warning="Once it has ended, it cannot be resumed."
          run={cancel}
          done="Subscription cancelled"
        >
          <SelectField
            label="When"
            name="when"
            options={[
              ['end', 'At the end of the period'],
              ['now', 'Now'],
              ['credit', 'Now, crediting the unused time'],
            ]}
          />
          <TextField label="Reason" name="reason" />
        </Action>
      )}
    </>
  );
}

function Subscribe() {
  function subscribe(form: FormValues) {
    const body = {
      customerId: form.text('customer'),
      planId: form.text('plan'),
      quantity: form.number('quantity'),
      trialDays: form.number('trial'),
      couponId: form.optional('coupon'),
    };
    return api.POST('/api/v1/subscriptions', { body, headers: form.idempotency() });
  }
  return (
    <Action
      needs="subscriptions.write"
      label="Start a subscription"
      run={subscribe}
      done="Subscription started"
      primary
    >
      <p className="note">Without a trial, the customer is invoiced and charged at once.</p>
      <CustomerField />
      <PlanField />
      <div className="field-row">
        <NumberField label="Quantity" name="quantity" initial={1} min={1} />
        <NumberField label="Trial days" name="trial" />
        <TextField label="Coupon" name="coupon" />
      </div>
    </Action>
  );
}

function statusOf({ status, suspended, cancelAtPeriodEnd }: Subscription): string {
  if (status === 'canceled') return status;
  return suspended ? 'suspended' : cancelAtPeriodEnd && status !== 'past_due' ? 'ending' : status;
}

export function Subscriptions() {
  const [shown, setShown] = useParameter('show');
  const customerName = useCustomerNames();
  const plans = new Map(usePlans().map((plan) => [plan.id, plan]));
  function price({ planId, customAmount }: Subscription) {
    const plan = plans.get(planId);
    return plan && priceOf({ ...plan, amount: customAmount ?? plan.amount });
  }
  const columns: Column<Subscription>[] = [
    text('Customer', (row) => customerName(row.customerId)),
    text('Plan', (row) => plans.get(row.planId)?.name ?? row.planId),
    text('Price of one', price),
    count('Quantity', (row) => row.quantity),
    badge('Status', statusOf),
    day('Renews or ends', (row) => row.endedAt ?? row.currentPeriodEnd),
    buttons(
      (row) =>
        row.status !== 'canceled' && (
          <SubscriptionActions subscription={row} name={customerName(row.customerId)} />
        ),
    ),
  ];
  return (
    <Card
      title="Subscriptions"
      actions={
        <>
          <Picker
            label="Status"
            value={shown}
            onChange={setShown}
            options={[['', 'Any status'], ...optionsOf(STATUSES)]}
          />
          <Subscribe />
        </>
      }
    >
      <PagedTable
        name="Subscriptions"
        source={listing('/api/v1/subscriptions', { status: STATUSES.find((status) => status === shown) })}
        columns={() => columns}
        empty="There are none. A subscription needs a plan and a billed customer."
        live
      />
    </Card>
  );
}
