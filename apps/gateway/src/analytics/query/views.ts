import { escapeLiteral } from 'pg';
import type { ActionName } from '#platform/access';
import { formatDay, Zone } from '#domain/calendar';
import { PACKED_INVOICE_FIELDS } from '#domain/events';
import { COUNTED_LINES_SQL, customerStatusSql } from '#platform/read-models';

export interface ViewScope {
  workspaceId: string;
  now: number;
  timezone: string;
}

interface View {
  needs: ActionName;
  /** What a row is, and its columns. */
  description: string;
  select(own: string, scope: ViewScope): string;
}

type LineField = (typeof PACKED_INVOICE_FIELDS)[number];

const ofLine = (field: LineField): string => `(line ->> ${PACKED_INVOICE_FIELDS.indexOf(field)})`;
const asTheyAre = (...fields: LineField[]): string =>
  fields.map((field) => `${ofLine(field)} AS ${field}`).join();
const asNumbers = (...fields: LineField[]): string =>
  fields.map((field) => `${ofLine(field)}::bigint AS ${field}`).join();

/** A stored date is as it was written, with or without a time and an offset. */
function dayOf(text: string, timezone: string): string {
  return `CASE WHEN ${text} ~ 'T.*[Z+-]' THEN (${text}::timestamptz AT TIME ZONE ${escapeLiteral(timezone)})::date ELSE left(${text}, 10)::date END`;
}

export const VIEWS: Record<string, View> = {
  customers: {
    needs: 'customers.read',
    description:
      'id, data_source, name, email, country, state, status, created_date, trial_started, paid_started, cancel_date, cancel_reason, custom_variables (jsonb)',
    select: (own, { now, timezone }) => `
      SELECT id, source_id AS data_source, name, email, country, state,
        ${customerStatusSql({ add: (value) => escapeLiteral(String(value)) }, now, timezone)} AS status,
        ${dayOf('created_date', timezone)} AS created_date, ${dayOf('trial_started', timezone)} AS trial_started,
        paid_started, cancel_date, cancel_reason, custom_variables
      FROM report_customers WHERE ${own} AND left_out IS NULL`,
  },
  subscriptions: {
    needs: 'customers.read',
    description:
      'each plan that is paid for now: customer_id, data_source, subscription_id, plan_id, currency, mrr, quantity',
    select: (own) => `
      SELECT id AS customer_id, source_id AS data_source, "subscriptionId" AS subscription_id, "planId" AS plan_id, held.currency, held.mrr, quantity
      FROM report_customers, json_to_recordset(subscriptions::json) AS held ("subscriptionId" text, "planId" text, currency text, mrr bigint, quantity bigint)
      WHERE ${own} AND held.mrr > 0`,
  },
  movements: {
    needs: 'reports.read',
    description:
      "a customer's change of MRR on a day: customer_id, data_source, date, currency, type (new, expansion, contraction, churn, reactivation), subtype, mrr_change, mrr_after, subtype_detail",
    select: (own) => `
      SELECT customer_id, source_id AS data_source, day AS date, currency, type, subtype, mrr_change, mrr_after, subtype_detail
      FROM movements WHERE ${own} AND type IS NOT NULL`,
  },
  mrr_by_month: {
    needs: 'reports.read',
    description:
      'month (its first day), currency, new, expansion, contraction, churn, reactivation, total_mrr',
    select: (own, { now, timezone }) => `
      WITH tallies AS (SELECT * FROM period_tallies WHERE ${own} AND "interval" = 'month')
      SELECT month::date, currency, ${['new', 'expansion', 'contraction', 'churn', 'reactivation'].map((type) => `coalesce(sum("${type}"), 0)::bigint AS "${type}"`).join()},
        coalesce(sum(sum("new" + expansion + contraction + churn + reactivation)) OVER (PARTITION BY currency ORDER BY month), 0)::bigint AS total_mrr
      FROM (SELECT currency, generate_series(min(first_day)::timestamp, '${formatDay(Zone.named(timezone).dayAt(now))}', '1 month')::date AS month FROM tallies GROUP BY 1) months
      LEFT JOIN (SELECT *, first_day AS month FROM tallies) tally USING (currency, month) GROUP BY 1, 2, month`,
  },
  plans: {
    needs: 'plans.read',
    description: 'id, data_source, name, product_name, billing_freq, billing_freq_count, currency',
    select: (own) =>
      `SELECT id, source_id AS data_source, name, product_name, billing_freq, billing_freq_count, currency FROM report_plans WHERE ${own}`,
  },
  invoice_lines: {
    needs: 'invoices.read',
    description:
      'id, customer_id, data_source, invoice_number, type, status, plan_id, subscription_id, currency, date, start_date, end_date, paid_date, amount_cents, discount, tax, fee, quantity',
    select: (own, { timezone }) => `
      SELECT ${asTheyAre('id')}, customer_id, source_id AS data_source, ${asTheyAre('invoice_number', 'type', 'status', 'plan_id', 'subscription_id', 'currency')},
        ${(['date', 'start_date', 'end_date', 'paid_date'] as const).map((field) => `${dayOf(ofLine(field), timezone)} AS ${field}`).join()},
        ${asNumbers('amount_cents', 'discount', 'tax', 'fee', 'quantity')}
      FROM ledgers, jsonb_path_query(${COUNTED_LINES_SQL}::jsonb, 'strict $[*][1][*]') line WHERE ${own}`,
  },
};

export function viewsFor(permissions: ReadonlySet<ActionName>, scope: ViewScope): Record<string, string> {
  const own = `workspace_id = ${escapeLiteral(scope.workspaceId)}`;
  return Object.fromEntries(
    Object.entries(VIEWS).flatMap(([name, view]) =>
      permissions.has(view.needs) ? [[name, view.select(own, scope)]] : [],
    ),
  );
}
