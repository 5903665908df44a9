import { DAY_MS, type Day, INTERVALS_PER_YEAR, spelledDay } from '#libs/calendar';
import { getOrCreate } from '#libs/collections';
import { type Invoice, type Plan, quoted } from '#libs/records';
import { Groups } from '../compact/groups';
import { NumberList } from '../compact/number-list';
import { Palette } from '../compact/palette';
import { TextList } from '../compact/text-list';
import { isBilled } from './line-terms';
import type { Row, SurveyedTable } from './row';

interface Span {
  plan: Plan;
  start: Day;
  end: Day;
  table: SurveyedTable;
  row: number;
}

/** How far from the end of a period its renewal may start. */
const RENEWAL_SLACK_DAYS = 7;

/**
 * Lines with no subscription id replace each other, so two products that are billed on different days look
 * like endless upgrades and downgrades. The lines may be in any order and in any of the files.
 */
export class AlternatingPlans {
  private readonly byCustomer = new Groups();
  private readonly customerIds = new TextList();
  private readonly plans = new Palette<Plan>();
  private readonly tables = new Palette<SurveyedTable>();
  /** The fields of each span, one after the other. */
  private readonly facts = new NumberList();

  add({ table, number }: Row, line: Invoice, plan: Plan | undefined): void {
    const { columns } = table.layout;
    if (!plan || !(columns.plan_id ?? columns.plan) || (line.subscription_id ?? line.item_id) !== null)
      return;
    if (line.type !== 'subscription' || line.prorated || !isBilled(line.status)) return;
    const start = spelledDay(line.start_date ?? line.date);
    const statedEnd = line.end_date === null ? start : spelledDay(line.end_date);
    const end = statedEnd > start ? statedEnd : oneIntervalAfter(start, plan);
    if (this.byCustomer.add(line.customer_id) === this.customerIds.length)
      this.customerIds.push(line.customer_id);
    for (const fact of [this.plans.numberOf(plan), start, end, this.tables.numberOf(table), number])
      this.facts.push(fact);
  }

  /** Call once, after the last line. */
  warn(): void {
    const examples = new Map<SurveyedTable, string>();
    for (let customer = 0; customer < this.byCustomer.size; customer++) {
      const spans = this.byCustomer.itemsOf(customer).map((item) => this.spanAt(item));
      if (spans.every(({ plan }) => plan === spans[0]?.plan)) continue;
      const [renewal, displaced] = firstAlternation(spans) ?? [];
      if (!renewal || !displaced) continue;
      const { layout, warnings } = renewal.table;
      const example = getOrCreate(
        examples,
        renewal.table,
        () =>
          `${quoted(renewal.plan.name)} and ${quoted(displaced.plan.name)} of ${quoted(this.customerIds.at(customer))}`,
      );
      const column = layout.columns.plan_id ?? layout.columns.plan;
      warnings.add(
        `a customer's plans alternate inside each other's periods, such as ${example}, and each line replaced ` +
          `the one before. If they run side by side, pass --map "subscription_id=${column?.name ?? 'COLUMN'}"`,
        renewal.row,
      );
    }
  }

  private spanAt(item: number): Span {
    const fact = (offset: number) => this.facts.at(item * 5 + offset);
    return {
      plan: this.plans.at(fact(0)),
      start: fact(1),
      end: fact(2),
      table: this.tables.at(fact(3)),
      row: fact(4),
    };
  }
}

/** A plan that renews on its own schedule, and the running line of another plan that this cuts short. */
function firstAlternation(spans: readonly Span[]): [Span, Span] | undefined {
  const byStart = new Map<Day, Span[]>();
  for (const span of spans.toSorted((a, b) => a.start - b.start)) {
    getOrCreate(byStart, span.start, () => []).push(span);
  }
  const endsByPlan = new Map<string, Day>();
  let running: Span[] = [];
  for (const [day, starting] of byStart) {
    const names = new Set(starting.map(({ plan }) => plan.name));
    const displaced = running.find(({ plan, end }) => end > day && !names.has(plan.name));
    const renewal = starting.find(({ plan }) => {
      const end = endsByPlan.get(plan.name) ?? -Infinity;
      return displaced && displaced.start < end && Math.abs(day - end) <= RENEWAL_SLACK_DAYS;
    });
    if (renewal && displaced) return [renewal, displaced];
    for (const { plan, end } of starting) endsByPlan.set(plan.name, end);
    running = starting;
  }
  return undefined;
}

function oneIntervalAfter(start: Day, { billing_freq: unit, billing_freq_count: count }: Plan): Day {
  if (unit === 'day' || unit === 'week') return start + count * (unit === 'week' ? 7 : 1);
  const date = new Date(start * DAY_MS);
  const month = date.getUTCMonth() + (count * 12) / INTERVALS_PER_YEAR[unit];
  const year = date.getUTCFullYear();
  return Math.min(Date.UTC(year, month, date.getUTCDate()), Date.UTC(year, month + 1, 0)) / DAY_MS;
}
