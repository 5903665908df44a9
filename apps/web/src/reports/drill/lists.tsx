// The customers behind each kind of figure.
import type { ReactNode } from 'react';
import type { Schemas } from '../../api/client';
import { listing } from '../../api/listing';
import type { Query } from '../../api/reads';
import { type AboutCustomer, concerned, customer, itself } from '../../customers/customer-link';
import { reasonOf } from '../../format/movements';
import { countryName } from '../../format/words';
import { useSession } from '../../session/session';
import {
  badge,
  type Column,
  count,
  day,
  money,
  percent,
  prose,
  text,
  unconverted,
} from '../../tables/columns';
import { PagedTable } from '../../tables/paged-table';
import { Empty } from '../../ui/notice';
import type { Selection } from '../view';
import { asFilters, periodParameters, type Scope } from './scope';

const NOBODY = 'Nobody is behind this figure.';

export const TRANSACTION_LABELS: Record<Schemas['TransactionView']['type'], string> = {
  month_sub: 'Monthly and quarterly plans',
  year_sub: 'Yearly plans',
  week_sub: 'Weekly plans',
  day_sub: 'Daily plans',
  one_time: 'One-time',
  metered: 'Metered',
  tax: 'Tax',
  discount: 'Discounts',
  refund: 'Refunds',
  fee: 'Fees',
  fx_loss: 'Exchange losses',
};

export const movementColumns = (currency: string): Column<Schemas['MovementView']>[] => [
  customer(concerned),
  day('Date', (row) => row.date),
  badge('Movement', (row) => row.type),
  money('MRR change', (row) => row.mrr_change_base_currency, currency),
  prose('Detail', (row) => [row.description, reasonOf(row)].filter(Boolean).join(' · ')),
  unconverted((row) => row.mrr_change, currency),
];

export const rankedColumns = (currency: string): Column<Schemas['RankedCustomer']>[] => [
  count('Rank', (row) => row.rank),
  customer(itself),
  money('MRR', (row) => row.mrr, currency),
  percent('Share', (row) => row.pct),
  percent('Running share', (row) => row.cumulative_pct),
  text('Country', (row) => row.country && countryName(row.country)),
  badge('Status today', (row) => row.status),
];

interface Payment extends AboutCustomer {
  date: string;
  description: string;
  currency: string;
  amount: number;
  amount_base_currency: number;
}

export function paymentColumns<Row extends Payment>(...more: Column<Row>[]) {
  return (currency: string): Column<Row>[] => [
    customer<Row>(concerned),
    day('Date', (row) => row.date),
    money('Amount', (row) => row.amount_base_currency, currency),
    ...more,
    prose('Description', (row) => row.description),
    unconverted<Row>((row) => row.amount, currency),
  ];
}

export const failedColumns = paymentColumns<Schemas['FailedPaymentView']>(
  badge('Outcome', (row) => row.recovery_status),
  count('Attempts', (row) => row.attempt_count),
);

export function movements(types?: string) {
  const list = (scope: Scope) => (
    <PagedTable
      name={scope.title}
      source={listing('/reports/movement-table', { ...periodParameters(scope), 'selected-type': types })}
      columns={movementColumns}
      empty={NOBODY}
    />
  );
  return Object.assign(list, { looksBack: true });
}

export const scheduled = (types?: string) => (scope: Scope) => (
  <PagedTable
    name={scope.title}
    source={listing('/reports/churn-scheduled-movements', {
      ...periodParameters(scope),
      'selected-type': types,
    })}
    columns={movementColumns}
    empty={NOBODY}
  />
);

export const transactions = (type?: Schemas['TransactionView']['type']) => (scope: Scope) => (
  <PagedTable
    name={scope.title}
    source={listing('/reports/transactions-detail', { ...periodParameters(scope), 'selected-type': type })}
    columns={paymentColumns<Schemas['TransactionView']>(text('Kind', (row) => TRANSACTION_LABELS[row.type]))}
    empty={NOBODY}
  />
);

export const failedPayments =
  (outcome?: Schemas['FailedPaymentView']['recovery_status']) => (scope: Scope) => (
    <PagedTable
      name={scope.title}
      source={listing('/reports/cashflow-failed-payments-detail', {
        ...periodParameters(scope),
        'selected-type': outcome,
      })}
      columns={failedColumns}
      empty={NOBODY}
    />
  );

export const invoiceColumns = (currency: string): Column<Schemas['InvoiceDetail']>[] => [
  customer(concerned),
  day('Date', (row) => row.invoice_date),
  text('Invoice', (row) => row.invoice_number ?? row.invoice_ref),
  prose('Description', (row) => row.description),
  badge('Status', (row) => row.invoice_status),
  money('Total', (row) => row.total_base_currency, currency),
  unconverted((row) => row.total, currency),
];

export function withFilters(
  scope: Pick<Scope, 'selection' | 'part'>,
  list: (selection: Selection) => ReactNode,
) {
  const selection = asFilters(scope);
  if (selection) return list(selection);
  return (
    <Empty>These customers cannot be listed while the filter and the breakdown use the same dimension.</Empty>
  );
}

/** Those who pay on the last day of `date`, with what they paid then. */
export function payingOn(date: string, scope: Pick<Scope, 'title' | 'selection' | 'part'>) {
  return withFilters(scope, (selection) => (
    <PagedTable
      name={scope.title}
      source={listing('/reports/customer-concentration', { ...selection, date })}
      columns={rankedColumns}
      empty={NOBODY}
    />
  ));
}

export const atStage = (stage: Query<'/customers'>['selected-type']) => (scope: Scope) =>
  withFilters(scope, (selection) => (
    <Customers
      name={scope.title}
      query={{ ...selection, interval: scope.interval, 'selected-date': scope.day, 'selected-type': stage }}
    />
  ));

export const journeyColumns = (currency: string): Column<Schemas['CustomerView']>[] => [
  customer(itself),
  badge('Status today', (row) => row.status),
  day('Created', (row) => row.created_date),
  day('Trial started', (row) => row.trial_started),
  day('First paid', (row) => row.paid_started),
  day('Left', (row) => row.cancel_date),
  money('MRR today', (row) => row.mrr, currency),
];

export function Customers({ name, query }: { name: string; query: Query<'/customers'> }) {
  if (!useSession().can('customers.read')) return <Empty>Your role may not list customers.</Empty>;
  return (
    <PagedTable name={name} source={listing('/customers', query)} columns={journeyColumns} empty={NOBODY} />
  );
}
