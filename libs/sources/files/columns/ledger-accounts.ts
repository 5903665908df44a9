import type { Column } from './column';

const ACCOUNT = /^account(code|number|no|nr|name)?$/;
const OF_XERO = /^(taxtype|lineamount|unitamount)$/;

/**
 * In an accounting system's export, "Account code" is the book that a sale is posted to. Taken for the customer, it
 * would make all customers one.
 */
export function withoutLedgerAccounts(columns: readonly Column[], sample: readonly string[][]): Column[] {
  const isAccount = ({ bareName }: Column) => ACCOUNT.test(bareName);
  const contact = columns.find(({ bareName }) => bareName === 'contactname' || bareName === 'contact');
  const isXero = contact !== undefined && columns.some(({ bareName }) => OF_XERO.test(bareName));
  const customers = columns.filter(({ bareName }) => /^(customer|client|company)(name)?$/.test(bareName));
  return columns.map((column): Column => {
    if (isXero && column === contact) return { ...column, field: 'customer_name', rank: Infinity };
    const isLedger =
      isAccount(column) && (isXero || customers.some((customer) => isShared(column, customer, sample)));
    return isLedger ? { ...column, field: undefined } : column;
  });
}

/** True if there are clearly fewer accounts than customers. One customer who was renamed is not enough. */
function isShared(account: Column, customer: Column, sample: readonly string[][]): boolean {
  const rows = sample.filter((cells) => cells[account.index] && cells[customer.index]);
  const count = ({ index }: Column) => new Set(rows.map((cells) => cells[index])).size;
  return rows.length > 0 && count(customer) >= 2 * count(account);
}
