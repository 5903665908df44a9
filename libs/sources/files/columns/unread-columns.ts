import { quoted } from '#domain/records';
import { isNullLike } from '../text/cells';
import { booleanOf, meansNoEnd } from '../values/words';
import type { Column } from './column';
import type { Layout } from './layout';
import { addPriceDoubts } from './price-doubts';

const LIKE_AN_END =
  /cancel|churn|terminat|expir|stop|until|deactivat|unsubscr|inactive|closed|lost|left|last|finish|paus|suspend|delet|disabl|archiv|offboard|^end|end(s|ed|ing)?(date|at|on|time)?$/;
const NOT_AN_END =
  /reason|current(period|term)|trial|spend|lastname|login|seen|updated|modified|card|(front|back)end/;
const LIKE_RECURRENCE = /recur|one(time|off)|repeat/;
const LIKE_A_COUNT =
  /interval|freq|cycle|cadence|every|months|years|(period|term)s?(count|length)|duration|^(billing)?(period|term)s?$/;
const ENDED_VALUE =
  /^((cancell?ed|churned|terminated|unsubscribed)\b|(ended|expired|inactive|deactivated|paused|(closed[- ]?)?lost)$)/i;
const UNSOLD_VALUE = /^(prospect|proposal|negotiation|pipeline|forecast|quote|opportunity)$/i;
const TRIAL_VALUE = /^((free|in|on)[-_ ]?)?trial(l?ing)?$/i;
const ONE_TIME_VALUE = /^(one[-_ ]?(time|off)|non[-_ ]?recurring|once|lifetime|set[-_ ]?up( fee)?)$/i;
const INTERVAL_VALUE = /^(annual(ly)?|yearly|quarterly|weekly|(every )?\d{1,2} ?(months|years?))$/i;

/** A way in which an unread column may change what the rows are worth, and the rows that show it. */
interface Doubt {
  index: number;
  warning: string;
  shows: (cell: string, cells: readonly string[]) => boolean;
}

/** Watches the columns that are not read. A doubt is raised only by a row that it could change. */
export class UnreadColumns {
  private readonly doubts: Doubt[];
  private readonly raised = new Map<number, string>();

  constructor(layout: Layout, mapping: ReadonlyMap<string, string> = new Map()) {
    const isWaived = ({ field }: Column) => field !== undefined && mapping.get(field) === '';
    const watched = layout.price && !layout.vendor ? layout.unused.filter((column) => !isWaived(column)) : [];
    this.doubts = watched.flatMap((column) => doubtsAbout(column, layout));
  }

  add(cells: readonly string[]): void {
    for (const { index, warning, shows } of this.doubts) {
      const cell = cells[index] ?? '';
      if (!this.raised.has(index) && !isBlank(cell) && shows(cell, cells)) this.raised.set(index, warning);
    }
  }

  warnings(): string[] {
    return [...this.raised.values()];
  }
}

function doubtsAbout(column: Column, layout: Layout): Doubt[] {
  const { index, name, bareName, field } = column;
  const { kind, columns, price } = layout;
  const doubts: Doubt[] = [];
  const doubt = (consequence: string, shows: Doubt['shows'] = () => true) =>
    doubts.push({
      index,
      warning: `the column ${quoted(name)} has no part in the figures${consequence}`,
      shows,
    });
  const fix = (target: string) => `pass --map "${target}=${name}"`;
  const isMonthly = price === 'mrr' || price === 'arr';
  const isSet = (cell: string) => booleanOf(cell) !== false && !meansNoEnd(cell);
  const isEnd = LIKE_AN_END.test(bareName) && !NOT_AN_END.test(bareName);

  if (kind === 'periods') {
    const ends = [columns.end_date, columns.canceled_date].flatMap((column) => column?.index ?? []);
    const isEndless = (cells: readonly string[]) => ends.every((end) => !/\d/.test(cells[end] ?? ''));
    doubt(
      `, so rows that it may end keep running. If it holds the end, ${fix(columns.end_date ? 'canceled_date' : 'end_date')}`,
      (cell, cells) => (isEnd ? isSet(cell) : ENDED_VALUE.test(cell)) && isEndless(cells),
    );
    doubt(', so deals that are not won count in MRR. Leave out their rows', (cell) =>
      UNSOLD_VALUE.test(cell),
    );
    if (/reactivat|resumed|restart|rejoin|wonback|winback/.test(bareName))
      doubt(', so a customer who came back stays lost. Give each return a row of its own', isSet);
  } else if (
    field === 'canceled_date' ||
    field === 'churned' ||
    (isEnd && !columns.end_date && !bareName.includes('last'))
  ) {
    doubt(': invoices end with their period', isSet);
  }
  const isTrial = bareName.includes('trial') && !(columns.trial_end_date ?? columns.trial);
  doubt(
    `, so trials count in MRR. If it marks them, ${fix('trial')}` +
      (kind === 'periods' ? `; if it holds their end, ${fix('trial_end_date')}` : ''),
    (cell) => (isTrial ? isSet(cell) : TRIAL_VALUE.test(cell)),
  );
  const isRecurrence = LIKE_RECURRENCE.test(bareName) && field !== 'mrr' && field !== 'arr';
  doubt(
    `, so one-time charges may count in MRR. If it says which rows recur, ${fix('recurring')}`,
    (cell) => isRecurrence || ONE_TIME_VALUE.test(cell),
  );
  if (!isMonthly && !columns.interval_count && !columns.interval_months && LIKE_A_COUNT.test(bareName)) {
    doubt(
      `. If it says how many intervals a price covers, ${fix(columns.interval ? 'interval_count' : 'interval_months')}`,
      (cell) => /^\d{1,3}([.,]0+)?$/.test(cell) && parseInt(cell, 10) > 1,
    );
  }
  if (!isMonthly && !columns.interval && !columns.interval_months) {
    doubt(`. If it says how often the price is due, ${fix('interval')}`, (cell) => INTERVAL_VALUE.test(cell));
  }
  if (/^(is)?(test|sandbox|demo)(mode|account|data)?$|^(is)?live(mode)?$/.test(bareName)) {
    doubt(
      ', so test data counts in MRR. Leave out its rows',
      (cell) => booleanOf(cell) === !bareName.includes('live'),
    );
  }
  if (bareName === 'itemid' && columns.subscription_id && !columns.item_id)
    doubt(`. If it names the item of the subscription, and not a line or a product, ${fix('item_id')}`);
  addPriceDoubts(column, layout, doubt);
  if (!columns.currency && /currency|währung|wahrung|devise|moneda/.test(bareName)) {
    doubt(`. If it holds the currency, ${fix('currency')}`);
  }
  if (!columns.status && kind === 'invoices' && /status|void/.test(bareName)) {
    doubt(', so every row was taken as billed');
  }
  return doubts;
}

function isBlank(cell: string): boolean {
  return cell === '' || isNullLike(cell);
}
