import { type Day, formatDay } from '#domain/calendar';
import { getOrCreate } from '#domain/collections';
import { EURO, mergedRates, type RateSeries } from '#domain/fx';
import { currencyCode } from '#domain/money';
import { quoted } from '#domain/records';
import { exactRate } from './rate-fields';
import { RateInputError, required } from './rate-input-error';

const NO_RATE = /^(n\/a)?$/i;

export interface EcbRates {
  series: RateSeries[];
  warnings: string[];
}

/** Gathers the rates of one file, whatever its format. */
export class EcbQuotes {
  private readonly byCode = new Map<string, Map<Day, string>>();

  add(place: string, day: Day, code: string, cell: string): void {
    if (NO_RATE.test(cell)) return;
    if (!/^[a-z]{3}$/i.test(code)) throw new RateInputError(`${place}: ${quoted(code)} is no currency code`);
    const rate = required(`${place}: the rate of ${code}`, exactRate.read(cell));
    const rates = getOrCreate(this.byCode, code.toLowerCase(), () => new Map<Day, string>());
    if ((rates.get(day) ?? rate) !== rate)
      throw new RateInputError(`${place}: ${code} already has another rate on ${formatDay(day)}`);
    rates.set(day, rate);
  }

  finish(): EcbRates {
    const series: RateSeries[] = [];
    const skipped: string[] = [];
    for (const [code, rates] of this.byCode) {
      if (code === EURO)
        throw new RateInputError(
          "The file has rates for EUR, so it is not the ECB's, which are all per euro",
        );
      const to = currencyCode(code);
      if (to === null) skipped.push(code);
      else series.push({ origin: 'ecb', from: EURO, to, rates: mergedRates(rates) });
    }
    if (series.length === 0) throw new RateInputError('The file holds no rates');
    const warning = `These currencies are long withdrawn or unknown, and were skipped: ${skipped.sort().join(', ')}`;
    return { series, warnings: skipped.length === 0 ? [] : [warning] };
  }
}
