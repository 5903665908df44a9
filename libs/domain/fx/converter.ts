import type { Day } from '#domain/calendar';
import { getOrCreate } from '#domain/collections';
import { currencyExponent, exactAmount, Fraction } from '#domain/money';
import type { RateSeries } from './rate-series';
import { type Caveat, findRoute, type Route } from './routes';

interface Factor {
  exact: Fraction;
  /** Within a few parts in 10^16. */
  near: number;
}

/** Far more than the error of a product of two doubles. */
const MARGIN = 1e-13;

interface Conversion {
  route: Route | null;
  /** Minor units to minor units. */
  factors: Map<Day, Factor>;
  /** Of the rates used so far. */
  caveats: Set<Caveat>;
}

const CAVEAT_WORDING: [Caveat, string][] = [
  ['snapshot', 'the packaged snapshot of monthly ECB rates. Load daily or your own rates for exact figures'],
  ['stale', 'an ECB rate that is over a month old on some days. Load newer rates for exact figures'],
];

/** Converts amounts to one currency, and remembers what it could not, or could only roughly. */
export class Converter {
  /** With `fixedDay`, every amount takes that day's rate. */
  constructor(
    readonly currency: string,
    private readonly series: readonly RateSeries[],
    private readonly fixedDay: Day | null = null,
    private readonly conversions = new Map<string, Conversion>(),
  ) {}

  /** It shares this one's warnings. */
  fixedAt(day: Day): Converter {
    return new Converter(this.currency, this.series, day, this.conversions);
  }

  /** Asking about a currency puts it in the warnings, if it has no rate. */
  knows(currency: string): boolean {
    return currency === this.currency || this.conversionOf(currency).route !== null;
  }

  /** Rounded half away from zero. A currency with no rate gives 0: it is left out, never counted one to one. */
  convert(minorUnits: number, currency: string, day: Day): number {
    if (currency === this.currency || minorUnits === 0) return minorUnits;
    const factor = this.factor(currency, day);
    if (!factor) return 0;
    const product = minorUnits * factor.near;
    const rounded = Math.round(product);
    // Fractions are slow, and are needed only where the product could lie on the other side of a half.
    if (0.5 - Math.abs(product - rounded) > Math.abs(product) * MARGIN) return rounded === 0 ? 0 : rounded;
    return exactAmount(factor.exact.times(Fraction.of(minorUnits)).round(), 'A converted amount');
  }

  /** Converts each currency's total on its own, and adds them up. */
  convertAll(totals: Iterable<readonly [currency: string, minorUnits: number]>, day: Day): number {
    let sum = 0;
    for (const [currency, amount] of totals)
      sum = exactAmount(sum + this.convert(amount, currency, day), 'A total');
    return sum;
  }

  warnings(): string[] {
    const currenciesWith = (test: (conversion: Conversion) => boolean): string[] =>
      [...this.conversions].flatMap(([currency, conversion]) => (test(conversion) ? [currency] : [])).sort();
    return [
      ...currenciesWith(({ route }) => route === null).map(
        (code) =>
          `Amounts in ${code} are left out: there is no exchange rate from ${code} to ${this.currency}`,
      ),
      ...CAVEAT_WORDING.flatMap(([caveat, wording]) => {
        const codes = currenciesWith(({ caveats }) => caveats.has(caveat));
        return codes.length === 0 ? [] : [`Amounts in ${codes.join(', ')} are converted with ${wording}`];
      }),
    ];
  }

  private factor(currency: string, day: Day): Factor | null {
    const { route, factors, caveats } = this.conversionOf(currency);
    if (!route) return null;
    const rateDay = this.fixedDay ?? day;
    return getOrCreate(factors, rateDay, () => {
      const quote = route(rateDay);
      for (const caveat of quote.caveats) caveats.add(caveat);
      const exact = quote.rate.times(
        Fraction.of(10 ** currencyExponent(this.currency), 10 ** currencyExponent(currency)),
      );
      return { exact, near: exact.toNumber() };
    });
  }

  private conversionOf(currency: string): Conversion {
    return getOrCreate(this.conversions, currency, () => ({
      route: findRoute(this.series, currency, this.currency),
      factors: new Map(),
      caveats: new Set<Caveat>(),
    }));
  }
}
