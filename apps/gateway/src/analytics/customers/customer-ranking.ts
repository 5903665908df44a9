import { compareText } from '#domain/collections';
import { Parameters } from '#platform/database';
import { Amount, Count, Ratio } from '#platform/http';
import { type Payer, percentage, rankByMrr, type Ranked } from '#domain/metrics';
import { Presence } from '#domain/mrr';
import { amongCustomersSql, closingLevels, searchSql } from '../engine/selection/customer-scope';
import { forEachCustomer } from '../engine/movement-source';
import type { ReportContext } from '../engine/report-context';
import { selectedCustomers } from '../engine/selection/selected-customers';
import { customerView, CustomerView, type StoredCustomer } from './customer-views';

/** `key` is their source's id followed by their own. */
type KeyedPayer = Payer & { key: string };

export class RankedCustomer extends CustomerView {
  @Count('1 for the largest') rank!: number;
  @Ratio('mrr as a percentage of the total') pct!: number | null;
  @Amount('The MRR of this rank and those above it') cumulative_mrr!: number;
  @Ratio('That as a percentage of the total') cumulative_pct!: number | null;
}

/** Those who pay for what the filters select, at the end of the request's dates or today, and if asked those held at zero. */
export async function rankCustomers(
  context: ReportContext,
  withHeld: boolean,
): Promise<Ranked<KeyedPayer>[]> {
  const last = Math.min(context.days.last, context.today);
  const payers: KeyedPayer[] = [];
  await forEachCustomer(context, { last }, ({ whole }, { sourceId, id, name }) => {
    const levels = closingLevels(whole);
    if (levels.size > 0 || (withHeld && Presence.after(whole).isCustomer))
      payers.push({ key: sourceId + id, id, name, levels });
  });
  payers.sort((a, b) => compareText(a.id, b.id) || compareText(a.key, b.key));
  return rankByMrr(payers, context.money, last);
}

export async function searchRanking(
  { tx }: ReportContext,
  ranked: Ranked<KeyedPayer>[],
  text: string | undefined,
): Promise<Ranked<KeyedPayer>[]> {
  const parameters = new Parameters();
  const condition = searchSql(text, parameters);
  if (condition === undefined) return ranked;
  const rows = await tx.rows<{ key: string }>(
    `SELECT source_id || id AS key FROM report_customers WHERE ${condition}`,
    parameters.values,
  );
  const found = new Set(rows.map(({ key }) => key));
  return ranked.filter(({ customer }) => found.has(customer.key));
}

export async function rankedCustomerViews(
  context: ReportContext,
  ranked: Ranked<KeyedPayer>[],
  totalMrr: number,
): Promise<RankedCustomer[]> {
  const parameters = new Parameters();
  const condition = amongCustomersSql(
    ranked.map(({ customer }) => customer.key),
    parameters,
  );
  const rows = await context.tx.rows<StoredCustomer>(
    `SELECT * FROM ${selectedCustomers(context, parameters, condition)}`,
    parameters.values,
  );
  const views = new Map(rows.map((row) => [row.source_id + row.id, customerView(context, row)]));
  return ranked.flatMap(({ customer, rank, mrr, cumulativeMrr }) => {
    const view = views.get(customer.key);
    const shares = {
      pct: percentage(mrr, totalMrr),
      cumulative_mrr: cumulativeMrr,
      cumulative_pct: percentage(cumulativeMrr, totalMrr),
    };
    return view ? [{ rank, ...view, mrr, ...shares }] : [];
  });
}
