import type { Day } from '#domain/calendar';
import { committedMovements } from '#domain/metrics';
import type { CachedLedgers } from './ledger-cache/ledger-cache';
import { forEachSelected } from './ledger-cache/ledger-caches';
import { type CachedMovements, MovementReducer } from './ledger-cache/movement-reducer';
import { type CustomerFlows, flowCutter } from './flow-cutter';
import type { ReportContext } from './report-context';

export interface FlowOptions {
  last?: Day;
  /**
   * `actual` by default. `ahead` adds the scheduled movements, and `committed` dates them all by when they became
   * known. Both take all of history.
   */
  view?: 'actual' | 'ahead' | 'committed';
}

/** Visits each selected customer's movements, filtered, broken down and converted. Customers with none are left out. */
export async function forEachCustomer(
  context: ReportContext,
  { last = Infinity, view = 'actual' }: FlowOptions,
  visit: (flows: CustomerFlows, customer: Pick<CachedMovements, 'sourceId' | 'id' | 'name'>) => void,
): Promise<void> {
  const cut = flowCutter(context, 'with shared lines');
  await forEachSelected(context, await cachedMovements(context), (ledger, bucket) => {
    let { movements } = ledger;
    if (view !== 'actual') movements = movements.concat(ledger.scheduled);
    else if ((movements[movements.length - 1]?.day ?? last) > last)
      movements = movements.filter(({ day }) => day <= last);
    if (view === 'committed') movements = committedMovements(movements, context.today);
    const flows = cut(movements, ledger.sourceId, bucket);
    if (flows) visit(flows, ledger);
  });
}

export async function cachedMovements(context: ReportContext): Promise<CachedLedgers<CachedMovements>> {
  const { cached } = await context.caches.read<CachedMovements, MovementReducer>(
    context,
    'movements',
    () => new MovementReducer(),
  );
  return context.past?.laidOver(cached) ?? cached;
}
