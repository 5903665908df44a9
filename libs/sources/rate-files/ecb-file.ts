import { LIMITS } from '#domain/records';
import { readEcbCsv } from './ecb-csv';
import { EcbQuotes, type EcbRates } from './ecb-quotes';
import { readEcbXml } from './ecb-xml';
import { textOf } from './text';
import { isZip, unzipRates } from './unzip';

export const MAX_RATES_FILE_BYTES = LIMITS.bytesPerRequest;

/** Reads the ECB's euro reference rates, for one day or all, as CSV, XML or a ZIP of either. */
export async function readEcbFile(bytes: Buffer): Promise<EcbRates> {
  const text = textOf(isZip(bytes) ? await unzipRates(bytes, MAX_RATES_FILE_BYTES) : bytes);
  const quotes = new EcbQuotes();
  if (/^\s*</.test(text)) readEcbXml(text.trimStart(), quotes);
  else readEcbCsv(text, quotes);
  return quotes.finish();
}
