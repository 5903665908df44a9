import { getOrCreate } from '#domain/collections';
import { type Flow, sliceMovements, type Slicer, UNSLICED } from '#domain/metrics';
import type { Movement } from '#domain/mrr';
import { type Selection, WHOLE } from './selection/selection';
import type { ReportContext } from './report-context';

export interface CustomerFlows {
  /** Everything that passes the filters. */
  whole: Flow[];
  /** The same by the breakdown's key; empty if there is no breakdown. */
  parts: ReadonlyMap<string, Flow[]>;
  /** All of the customer's movements, whatever the filters on lines and movements. */
  unsliced: () => Flow[];
}

type Cut = (movements: readonly Movement[], sourceId: string, bucket: string) => CustomerFlows | null;

const NO_PARTS: ReadonlyMap<string, Flow[]> = new Map();

/** Filters, breaks down and converts one customer's movements. Null if nothing of them is left. */
export function flowCutter(
  { selection, money, today }: ReportContext,
  lines: 'with own lines' | 'with shared lines',
): Cut {
  const slicersFor = (by: Selection): ((sourceId: string) => Slicer) => {
    const names = by.namesOf('line');
    const slicers = new Map<string, Slicer>();
    return (sourceId) =>
      getOrCreate(slicers, sourceId, () => ({
        keyOfLine: names.length === 0 ? undefined : (line) => by.keyOfLine(line, sourceId, WHOLE),
        readsLines: lines === 'with own lines' || names.some((name) => name !== 'currency'),
        keyOfMovement:
          by.namesOf('movement').length === 0
            ? undefined
            : (movement, key) => by.keyOfMovement(movement, key),
        known: lines === 'with shared lines' ? new Map() : undefined,
      }));
  };
  const unbroken = selection.brokenDownBy(null);
  const [ofWhole, ofParts] = [slicersFor(unbroken), slicersFor(selection.withoutFiltersOf('movement'))];
  const picksMovements = unbroken.namesOf('movement').length > 0;
  const splitOf = selection.breakdown?.dimension.of;

  return (movements, sourceId, bucket) => {
    const whole = sliceMovements(movements, money, today, ofWhole(sourceId)).get(WHOLE);
    if (!whole) return null;
    let parts = NO_PARTS;
    if (splitOf === 'customer') parts = new Map<string, Flow[]>().set(bucket, whole);
    // A filter on movements picks them whole, so that their parts still add up.
    else if (splitOf)
      parts = sliceMovements(
        picksMovements ? whole.map(({ of }) => of) : movements,
        money,
        today,
        ofParts(sourceId),
      );
    return {
      whole,
      parts,
      unsliced: () => sliceMovements(movements, money, today, UNSLICED).get(WHOLE) ?? [],
    };
  };
}
