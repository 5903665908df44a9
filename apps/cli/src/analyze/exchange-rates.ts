import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { mergedSeries, type RateSeries, SNAPSHOT_CURRENCIES, snapshotSeries } from '#domain/fx';

/** The rates in these files, a later one winning on any day that they share, and the packaged snapshot. */
export async function ratesFrom(paths: readonly string[]): Promise<RateSeries[]> {
  const loaded: RateSeries[] = [];
  for (const path of paths) loaded.push(...(await readRates(path)));
  return [...mergedSeries(loaded), ...snapshotSeries(SNAPSHOT_CURRENCIES)];
}

async function readRates(path: string): Promise<RateSeries[]> {
  // Most runs need no ZIP or XML reader, and start sooner without them.
  const { MAX_RATES_FILE_BYTES, readRatesFile } = await import('#sources/rate-files');
  try {
    const bytes = await buffer(createReadStream(path, { end: MAX_RATES_FILE_BYTES }));
    if (bytes.length > MAX_RATES_FILE_BYTES)
      throw new Error(`the file is over the limit of ${MAX_RATES_FILE_BYTES / 1024 ** 2} MiB`);
    return (await readRatesFile(bytes)).series;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    throw new Error(`--fx-rates ${path}: ${code === 'ENOENT' ? 'there is no such file' : message}`, {
      cause,
    });
  }
}
