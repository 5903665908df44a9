import { readEcbFile } from './ecb-file';
import type { EcbRates } from './ecb-quotes';
import { RateInputError } from './rate-input-error';
import { readRateRows } from './rate-rows';
import { textOf } from './text';

/** A file of either kind: JSON rows of one's own rates, or the ECB's. */
export async function readRatesFile(bytes: Buffer): Promise<EcbRates> {
  const text = textOf(bytes);
  if (!/^\s*[[{]/.test(text)) return readEcbFile(bytes);
  try {
    return { series: readRateRows(JSON.parse(text)), warnings: [] };
  } catch (error) {
    throw error instanceof SyntaxError
      ? new RateInputError(`The JSON cannot be read: ${error.message}`)
      : error;
  }
}
