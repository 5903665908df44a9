import { getOrCreate } from '#domain/collections';
import { EURO, type RateSeries } from './rate-series';
import snapshot from './snapshot.json';

/** For each currency, its rate on each of `snapshot.days`, between commas. It is unpacked when first needed. */
const PACKED = new Map<string, string>(Object.entries(snapshot.rates));
const unpacked = new Map<string, RateSeries>();

export const SNAPSHOT_CURRENCIES: readonly string[] = [...PACKED.keys()];

/** The packaged rates from the euro to these currencies: the ECB's last of each month. */
export function snapshotSeries(currencies: Iterable<string>): RateSeries[] {
  return [...new Set(currencies)].flatMap((to) => {
    const packed = PACKED.get(to);
    return packed === undefined ? [] : [getOrCreate(unpacked, to, () => unpack(to, packed))];
  });
}

function unpack(to: string, packed: string): RateSeries {
  const cells = packed.split(',');
  const rates = snapshot.days.flatMap((day, month) => {
    const rate = cells[month];
    return rate ? [[day, rate] as const] : [];
  });
  return { origin: 'snapshot', from: EURO, to, rates };
}
