import { type Posting, type Measure, ROW_LENGTH } from '#domain/cash';
import { CashReducer, type CachedCash } from './cash-reducer';
import { forEachSelected } from '../engine/ledger-cache/ledger-caches';
import type { DayRange } from '../engine/date-range';
import type { ReportContext } from '../engine/report-context';

/** Stands for the customer's own key, and can be no line's. */
const BUCKET = '\0';

/** Visits the selected postings of these days, up to today, each with its key in the breakdown. */
export async function forEachPosting(
  context: ReportContext,
  { sheet, onlyKind }: Measure<unknown>,
  days: DayRange,
  visit: (posting: Posting, key: string) => void,
): Promise<void> {
  const { selection, money, settings, caches } = context;
  selection.refuse('movement', 'cash reports');
  const [first, last] = [days.first ?? -Infinity, Math.min(days.last, context.today)];
  const { reducer, cached } = await caches.read<CachedCash, CashReducer>(
    context,
    sheet.name,
    () => new CashReducer(sheet, settings.timezone),
  );
  const kinds = reducer.kinds.map(({ traits, sourceId }) => ({
    key: selection.keyOfLine(traits, sourceId, BUCKET),
    currency: traits.currency,
    isConverted: traits.currency !== money.currency,
  }));

  const posting: Posting = { day: 0, kind: 0, value: 0, document: 0, customer: 0 };
  await forEachSelected(context, cached, ({ rows }, bucket) => {
    posting.customer++;
    for (let at = 0; at < rows.length; at += ROW_LENGTH) {
      const day = rows[at] as number;
      if (day < first || day > last) continue;
      const code = rows[at + 2] as number;
      const { key, currency, isConverted } = kinds[rows[at + 1] as number] as (typeof kinds)[number];
      posting.document += code % 2;
      posting.kind = Math.floor(code / 2);
      if (key === null || (onlyKind !== undefined && posting.kind !== onlyKind)) continue;
      posting.day = day;
      posting.value = rows[at + 3] as number;
      if (isConverted) {
        if (!money.knows(currency)) continue;
        const apart = rows[at + 4] as number;
        posting.value =
          money.convert(posting.value - apart, currency, day) + money.convert(apart, currency, day);
      }
      visit(posting, key === BUCKET ? bucket : key);
    }
  });
}
