import { currencyCode } from '#domain/money';
import { currenciesOfSign } from '../values/currency-signs';
import { type Field, matchName, MONEY_FIELDS, squash } from './column-names';
import { undotted } from './dotted-names';

/** A column, and all that its name says. */
export interface Column {
  index: number;
  name: string;
  /** The name without its unit, currency or time zone, squashed. */
  bareName: string;
  field: Field | undefined;
  rank: number;
  inMinorUnits: boolean;
  inUtc: boolean;
  /** A currency code or sign. */
  currencySign: string | undefined;
}

const MINOR_UNITS = /(in)?(cents?|pence|minor(units?)?)$/;
const DATE_PATTERN = /[([][dmy]{1,4}([-/.][dmy]{1,4}){2}[)\]]/i;
const LONGEST_KNOWN_NAME = 100;

export function describeColumn(name: string, index: number): Column {
  const written = name.slice(0, LONGEST_KNOWN_NAME).replace(DATE_PATTERN, '');
  const label = undotted(written, (part) => describeColumn(part, index).field);
  const [labelWithoutCurrency, currencySign] = splitCurrency(label);
  const squashed = squash(labelWithoutCurrency.replace(/(?<=\w\s*)#/, 'number'));
  const inMinorUnits = MINOR_UNITS.test(squashed) && !/percent|recent/.test(squashed);
  const inUtc = squashed.endsWith('utc');
  const bareName = inMinorUnits ? squashed.replace(MINOR_UNITS, '') : squashed.replace(/utc$/, '');
  const match = matchName(bareName);
  const isCoded = currencySign !== undefined && currencyCode(currencySign) !== null;
  const fits = match && (MONEY_FIELDS.includes(match.field) || !(isCoded || inMinorUnits));
  return {
    index,
    name,
    bareName,
    field: fits ? match.field : undefined,
    // Beside "amount", "amount_usd" is a converted copy.
    rank: (match?.rank ?? 0) + (isCoded ? 0.5 : 0),
    inMinorUnits,
    inUtc,
    currencySign,
  };
}

export function namesPlan(column: Column | undefined): boolean {
  return column?.field === 'plan' || column?.field === 'plan_id' || column?.field === 'product_name';
}

function splitCurrency(label: string): [rest: string, sign: string | undefined] {
  const words = label.replace(/([a-z])([A-Z])/g, '$1 $2').split(/[^\p{L}\p{N}\p{Sc}%#]+/u);
  const code = words.find((word) => word.length === 3 && currencyCode(word) !== null);
  if (code !== undefined) {
    const rest = words.filter((word) => word !== code && word !== 'in').join(' ');
    return [rest, code];
  }
  const sign = /(?<![A-Za-z])[A-Z]{1,2}\$|\p{Sc}/u.exec(label)?.[0];
  return sign && currenciesOfSign(sign)
    ? [label.replace(sign, '').replace(/\bin\b/, ''), sign]
    : [label, undefined];
}
