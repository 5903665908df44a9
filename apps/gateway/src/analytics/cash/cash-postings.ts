import { type Fact, type Measure, ROW_LENGTH } from '#domain/cash';
import { CashReducer, type CachedCash } from './cash-reducer';
import { forEachSelected } from '../engine/ledger-cache/ledger-caches';
import type { DayRange } from '../engine/date-range';
import type { ReportContext } from '../engine/report-context';

/** Stands for the customer's own key, and can be no line's. */
const BUCKET = '\0';

/** Visits the selected facts of these days, up to today, each with its key in the breakdown. */
export async function forEachFact(
  context: ReportContext,
  { sheet, onlyKind }: Measure<unknown>,
  days: DayRange,
  visit: (fact: Fact, key: string) => void,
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

  const fact: Fact = { day: 0, kind: 0, value: 0, document: 0, customer: 0 };
  await forEachSelected(context, cached, ({ rows }, bucket) => {
    fact.customer++;
    for (let at = 0; at < rows.length; at += ROW_LENGTH) {
      const day = rows[at] as number;
      if (day < first || day > last) continue;
      const code = rows[at + 2] as number;
      const { key, currency, isConverted } = kinds[rows[at + 1] as number] as (typeof kinds)[number];
      fact.document += code % 2;
      fact.kind = Math.floor(code / 2);
      if (key === null || (onlyKind !== undefined && fact.kind !== onlyKind)) continue;
      fact.day = day;
      fact.value = rows[at + 3] as number;
      if (isConverted) {
        if (!money.knows(currency)) continue;
        const apart = rows[at + 4] as number;
        fact.value = money.convert(fact.value - apart, currency, day) + money.convert(apart, currency, day);
      }
      visit(fact, key === BUCKET ? bucket : key);
    }
  });
}
