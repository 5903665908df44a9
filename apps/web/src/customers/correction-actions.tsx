import { type ReactNode, useState } from 'react';
import { api, type Schemas } from '../api/client';
import { formatMoney } from '../format/numbers';
import { Action } from '../forms/action';
import { MoneyField, type Option, SelectField, TextField } from '../forms/fields';
import type { FormValues } from '../forms/form-values';
import {
  type Customer,
  type Explanation,
  linesIn,
  ownerOf,
  subscriptionsIn,
  useExplanation,
} from './explanation';
import { OtherCustomerField, otherCustomerIn } from './other-customer-field';

interface CorrectProps {
  label: string;
  title: string;
  effect: string;
  terms: (form: FormValues) => Omit<Schemas['NewCorrection'], 'reason'>;
  children?: ReactNode;
}

function Correct({ label, title, effect, terms, children }: CorrectProps) {
  return (
    <Action
      needs="corrections.write"
      label={label}
      title={title}
      warning={`${effect} Past months are restated. It can be undone.`}
      run={(form) => api.POST('/corrections', { body: { ...terms(form), reason: form.text('reason') } })}
      done="Correction made"
    >
      {children}
      <TextField
        label="Reason"
        name="reason"
        maxLength={1000}
        hint="It stays in the log for good, so leave personal details out"
        required
      />
    </Action>
  );
}

export function Merge({ customer }: { customer: Customer }) {
  function terms(form: FormValues) {
    const { id, source } = otherCustomerIn(form);
    return {
      type: 'merge',
      customer_id: customer.id,
      data_source: customer.data_source,
      into_customer_id: id,
      into_data_source: source,
    } as const;
  }
  return (
    <Correct
      label="Merge"
      title={`Merge ${customer.name ?? customer.id} into another customer`}
      effect="Their MRR and cash will count for the other, and a move from one subscription to the next is no churn."
      terms={terms}
    >
      <OtherCustomerField label="The customer who stays" besides={customer} />
    </Correct>
  );
}

export function ExcludeCustomer({ customer: { id, name, data_source } }: { customer: Customer }) {
  return (
    <Correct
      label="Exclude"
      title={`Exclude ${name ?? id}`}
      effect="They will be in no report."
      terms={() => ({ type: 'exclude_customer', customer_id: id, data_source })}
    />
  );
}

export function ExcludeInvoice({
  customer,
  invoice,
}: {
  customer: Customer;
  invoice: Schemas['InvoiceDetail'];
}) {
  const { data: explanation, isPending } = useExplanation(customer);
  const { invoice_ref, invoice_number, lines, currency } = invoice;
  if (isPending) return null;
  // A customer who is set aside has no explanation.
  const owner = () =>
    explanation
      ? ownerOf(
          explanation,
          linesIn(explanation).find(({ invoice_id }) => invoice_id === invoice_ref),
        )
      : { customer_id: customer.id, data_source: customer.data_source };
  const terms: CorrectProps['terms'] = (form) => ({
    type: 'exclude_invoice',
    ...owner(),
    ...(invoice_number && !form.exact('line')
      ? { invoice_number }
      : { invoice_id: form.exact('line') || invoice_ref }),
  });
  const whole: Option[] = invoice_number ? [['', 'The whole invoice']] : [];
  const each = lines.map(({ id, description, amount }): Option => [
    id,
    `${id} · ${description} · ${formatMoney(amount, currency)}`,
  ]);
  return (
    <Correct
      label="Exclude"
      title={`Exclude invoice ${invoice_number ?? invoice_ref}`}
      effect="It will be neither MRR nor cash."
      terms={terms}
    >
      {lines.length > 1 && <SelectField label="What to exclude" name="line" options={[...whole, ...each]} />}
    </Correct>
  );
}

export function SetMrr({ explanation }: { explanation: Explanation }) {
  const subscriptions = subscriptionsIn(explanation);
  const [chosenKey, setChosenKey] = useState<string>();
  const chosen = subscriptions.find(({ key }) => key === chosenKey) ?? subscriptions[0];
  if (!chosen) return null;
  const terms: CorrectProps['terms'] = (form) => ({
    type: 'set_mrr',
    ...chosen.owner,
    subscription_id: chosen.subscription_id ?? undefined,
    mrr: form.money('mrr', chosen.currency),
    from: form.text('from'),
    until: form.optional('until'),
  });
  return (
    <Correct
      label="Set MRR"
      title="Set MRR"
      effect="The subscription will have this MRR while it runs, whatever its invoices say."
      terms={terms}
    >
      <SelectField
        label="Subscription"
        options={subscriptions.map(({ key, plan_id, subscription_id }) => [
          key,
          [plan_id, subscription_id].filter(Boolean).join(' · '),
        ])}
        value={chosen.key}
        onChange={({ target }) => setChosenKey(target.value)}
      />
      <MoneyField label={`MRR in ${chosen.currency.toUpperCase()}`} name="mrr" required />
      <div className="field-row">
        <TextField label="From" name="from" type="date" required />
        <TextField
          label="Until"
          name="until"
          type="date"
          hint="Optional. On this day, the invoices count again"
        />
      </div>
    </Correct>
  );
}
