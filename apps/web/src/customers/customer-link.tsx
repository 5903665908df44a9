import { Link, useSearchParams } from 'react-router';
import { NO_VALUE } from '../format/numbers';
import { type Column, text } from '../tables/columns';
import { csvText } from '../tables/csv';

interface CustomerLinkProps {
  id: string;
  name?: string | null;
  /** Two data sources may hold the same id. */
  source?: string;
}

/** The id goes in the query, since it may hold anything, slashes and dots included. */
export function useCustomerAddress() {
  // With `known_at`, the customer's page says that it shows today's figures.
  const kept = [...useSearchParams()[0]].filter(([name]) => name === 'baseCurrency' || name === 'known_at');
  return (id: string, source?: string) =>
    `/app/customers/view?${new URLSearchParams({ id, ...(source && { source }), ...Object.fromEntries(kept) })}`;
}

export function CustomerLink({ id, name, source }: CustomerLinkProps) {
  return (
    <Link className="name" to={useCustomerAddress()(id, source)}>
      {name || id}
    </Link>
  );
}

export function customer<Row>(get: (row: Row) => CustomerLinkProps): Column<Row> {
  const column = text<Row>(
    'Customer',
    (row) => get(row).name,
    (row) => <CustomerLink {...get(row)} />,
  );
  return {
    ...column,
    exported: [{ title: 'Customer id', value: (row) => csvText(get(row).id) }, ...column.exported],
  };
}

type MaybeAboutCustomer = Record<'customer_id' | 'customer_name' | 'data_source', string | null>;

/** For lists in which some rows, such as those about an exchange rate, concern nobody. */
export function customerIfAny<Row extends MaybeAboutCustomer>(): Column<Row> {
  const column = customer<Row>((row) => ({
    id: row.customer_id ?? '',
    name: row.customer_name,
    source: row.data_source ?? undefined,
  }));
  return { ...column, show: (row) => (row.customer_id === null ? NO_VALUE : column.show(row)) };
}

export const itself = (row: {
  id: string;
  name: string | null;
  email: string | null;
  data_source: string;
}) => ({
  id: row.id,
  name: row.name ?? row.email,
  source: row.data_source,
});

export interface AboutCustomer {
  customer_id: string;
  customer_name: string | null;
  customer_email: string | null;
  data_source?: string;
}

export const concerned = (row: AboutCustomer) => ({
  id: row.customer_id,
  name: row.customer_name ?? row.customer_email,
  source: row.data_source,
});
