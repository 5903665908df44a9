import { type Field, matchName, squash } from './column-names';

const DOTTED = /(?:^|\.)(subscription|invoice|line_?item|customer|account|plan)s?\.([^.]+)$/i;

/** A customer's own status, MRR or creation date is not that of their subscription. */
const FIELDS_OF_RELATED: Partial<Record<string, readonly Field[]>> = {
  customer: ['customer_name', 'email', 'country'],
  account: ['customer_name', 'email', 'country'],
  plan: ['interval', 'interval_count', 'interval_months', 'currency'],
};

/** The plain name for one that carries its table, such as "subscriptions.mrr"; any other as it is. */
export function undotted(name: string, fieldOf: (name: string) => Field | undefined): string {
  const [, table, column] = DOTTED.exec(name) ?? [];
  if (table === undefined || column === undefined) return name;
  const joined = `${table} ${column}`;
  if (matchName(squash(joined))) return joined;
  const allowed = FIELDS_OF_RELATED[table.toLowerCase()];
  const field = fieldOf(column);
  // The name of a subscription or an invoice must not stand in for its customer.
  const fits = allowed ? field !== undefined && allowed.includes(field) : field !== 'name';
  return fits ? column : joined;
}
