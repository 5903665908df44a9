import { SaxesParser } from 'saxes';
import type { Day } from '#domain/calendar';
import type { EcbQuotes } from './ecb-quotes';
import { rateDay } from './rate-fields';
import { RateInputError, required } from './rate-input-error';

/** `<Cube time="...">` holds one `<Cube currency="..." rate="..."/>` for each currency. */
export function readEcbXml(text: string, quotes: EcbQuotes): void {
  const parser = new SaxesParser();
  let day: Day | null = null;
  parser.on('error', ({ message }) => {
    throw new RateInputError(`The XML cannot be read: ${message}`);
  });
  parser.on('opentag', ({ attributes: { time, currency, rate } }) => {
    const place = `Line ${parser.line}`;
    if (time !== undefined) day = required(`${place}: time`, rateDay.read(time));
    if (currency === undefined) return;
    if (day === null || rate === undefined)
      throw new RateInputError(`${place}: a currency needs a rate, and a time on the element around it`);
    quotes.add(place, day, currency.trim(), rate.trim());
  });
  parser.on('closetag', ({ attributes }) => {
    if (attributes.time !== undefined) day = null;
  });
  parser.write(text).close();
}
