import { formatDay } from '#domain/calendar';
import { type Parameters, textArray } from '#platform/database';
import { Converter } from '#domain/fx';
import type { Flow } from '#domain/metrics';
import { Presence } from '#domain/mrr';
import { searchText } from '#platform/read-models';
import { forEachCustomer } from '../movement-source';
import type { ReportContext } from '../report-context';
import { selectedCustomers } from './selected-customers';

/** Whether a customer is on a plan does not depend on there being a rate for their currency. */
class NoConversion extends Converter {
  override knows(): boolean {
    return true;
  }

  override convert(): number {
    return 0;
  }
}

/**
 * For reports about customers rather than amounts. Like `selectedCustomers`, but every filter picks whole
 * customers: one about lines (a plan, say) picks those who have such a line now, or did when they left.
 */
export async function customerScope(
  context: ReportContext,
  parameters: Parameters,
  report: string,
): Promise<string> {
  const selection = context.selection.withCustomerCurrency(context.settings.base_currency);
  selection.refuse('movement', report);
  selection.onlyBreakdown().refuse('line', `a breakdown of ${report}`);
  const scoped = { ...context, selection };
  if (selection.namesOf('line').length === 0) return selectedCustomers(scoped, parameters);

  const paying: string[] = [];
  const churned: string[] = [];
  const unconverted = {
    ...scoped,
    selection: selection.brokenDownBy(null),
    money: new NoConversion(context.money.currency, []),
  };
  await forEachCustomer(unconverted, {}, ({ whole }, { sourceId, id }) => {
    const last = whole.at(-1);
    if (Presence.after(whole).isCustomer) paying.push(sourceId + id);
    else if (last?.type === 'churn') churned.push(sourceId + id + formatDay(last.day));
  });
  // The day tells one who left this plan from one who came back on another.
  const leftThen = amongSql('source_id || id || cancel_date', churned, parameters);
  return selectedCustomers(scoped, parameters, `(${amongCustomersSql(paying, parameters)} OR ${leftThen})`);
}

/** The MRR that a customer's flows end with, in each currency in which there is any. */
export function closingLevels(flows: readonly Flow[]): Map<string, number> {
  const levels = new Map(flows.map(({ currency, mrrAfter }) => [currency, mrrAfter]));
  return new Map([...levels].filter(([, level]) => level > 0));
}

/** The condition for these customers, each given as their source's id followed by their own. */
export function amongCustomersSql(keys: string[], parameters: Parameters): string {
  return amongSql('source_id || id', keys, parameters);
}

/** PostgreSQL hashes a constant array, however long it is. */
function amongSql(value: string, texts: string[], parameters: Parameters): string {
  return `${value} = ANY (${parameters.add(textArray(texts))}::text[])`;
}

/** The condition for part of a name, an email or an id, in any case. */
export function searchSql(text: string | undefined, parameters: Parameters): string | undefined {
  if (text === undefined) return undefined;
  return `strpos(search_text, ${parameters.add(searchText(text))}) > 0`;
}

/** One of a customer's imported timestamps as a SQL instant. With no offset, it reads the workspace's clock. */
export function instantSql(column: string, { settings }: ReportContext, parameters: Parameters): string {
  const local = `${column}::timestamp AT TIME ZONE ${parameters.add(settings.timezone)}::text`;
  return `(CASE WHEN ${hasOffsetSql(column)} THEN ${column}::timestamptz ELSE ${local} END)`;
}

/** The workspace's day of one of a customer's imported timestamps, as a SQL date. */
export function localDaySql(column: string, { settings }: ReportContext, parameters: Parameters): string {
  const local = `${column}::timestamptz AT TIME ZONE ${parameters.add(settings.timezone)}::text`;
  return `(CASE WHEN ${hasOffsetSql(column)} THEN ${local} ELSE ${column}::timestamp END)::date`;
}

function hasOffsetSql(column: string): string {
  return `${column} ~ 'T.*[Z+-]'`;
}
