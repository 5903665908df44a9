import { Lines, Parameters } from '#platform/database';
import { SHARD_COUNT } from '#domain/events';
import { WHOLE } from '../selection/selection';
import type { ReportContext } from '../report-context';
import { selectedCustomers } from '../selection/selected-customers';
import { type Image, type Images, LedgerMirror, type Lens } from './ledger-cache';

/** Beyond this, the mirrors that were used longest ago are let go. The one in use stays, whatever its size. */
const MAX_BYTES = 200 * 2 ** 20;

export class Mirrors {
  /** The least recently used first. */
  private readonly held = new Map<string, LedgerMirror<unknown, Image>>();
  private readonly lines = new Lines();

  /** Readers of one mirror take turns, so that a change is fetched once however many ask. */
  read<Kept extends Image, Own extends Lens<never, Kept>>(
    context: ReportContext,
    name: string,
    newLens: () => Own & Lens<never, Kept>,
  ): Promise<{ lens: Own; images: Images<Kept> }> {
    const key = `${context.tx.workspaceId} ${name}`;
    return this.lines.join(key, async () => {
      const found = this.held.get(key);
      const mirror = found?.lens.fits(context) ? found : new LedgerMirror<unknown, Image>(newLens());
      this.held.delete(key);
      const images = (await mirror.read(context)) as Images<Kept>;
      let bytes = [...this.held.values()].reduce((sum, other) => sum + other.bytes, mirror.bytes);
      for (const [oldest, other] of this.held) {
        if (bytes <= MAX_BYTES) break;
        bytes -= other.bytes;
        this.held.delete(oldest);
      }
      this.held.set(key, mirror);
      return { lens: mirror.lens as Lens<never, Image> as Own, images };
    });
  }
}

/** Visits the images of the customers who pass the filters about customers, each with their key in the breakdown. */
export async function forEachSelected<Kept>(
  context: ReportContext,
  images: Images<Kept>,
  visit: (image: Kept, bucket: string) => void,
): Promise<void> {
  if (context.selection.namesOf('customer').length === 0) {
    for (const ofShard of images) for (const image of ofShard) if (image) visit(image, WHOLE);
    return;
  }
  const parameters = new Parameters();
  const buckets = await context.tx.rows<{ bucket: string; places: string }>(
    `SELECT bucket, string_agg((slot * ${SHARD_COUNT} + shard)::text, ',') AS places
     FROM ${selectedCustomers(context, parameters, 'slot IS NOT NULL')} GROUP BY bucket`,
    parameters.values,
  );
  for (const { bucket, places } of buckets) {
    for (const place of JSON.parse(`[${places}]`) as number[]) {
      const image = images[place % SHARD_COUNT]?.[Math.floor(place / SHARD_COUNT)];
      if (image) visit(image, bucket);
    }
  }
}
