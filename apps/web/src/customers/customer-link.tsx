import { Link, useSearchParams } from 'react-router';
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
  const baseCurrency = useSearchParams()[0].get('baseCurrency');
  return (id: string, source?: string) =>
    `/app/customers/view?${new URLSearchParams({ id, ...(source && { source }), ...(baseCurrency && { baseCurrency }) })}`;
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
