import { compareText, groupBy } from '#domain/collections';
import { currencyCode } from '#domain/money';

interface NamedPlan {
  name: string;
  product_name: string | null;
  currency: string;
}

/** Words that tell one price of a product from another, rather than one product from another. */
const BILLING_WORD =
  /^((bi|semi|half)?(dai|week|month|quarter|year|annual)ly|(day|week|month|quarter|year)s?|annual|mo|yr|per|every|billed|plan|price|legacy|v\d+)$/i;
/** A bare number stays, since "Team 10" and "Team 50" are different tiers. */
const PRICE_OR_TERM =
  /\p{Sc} ?\d[\d.,]*|(?<![\d.,])\d[\d.,]*(?: ?\p{Sc}|[ _-]?(?:day|week|month|year)s?(?!\p{L}))/giu;

/** Plans whose names are the same but for their interval, currency and price, by that shared name. */
export function suggestGroups<Plan extends NamedPlan>(
  plans: readonly Plan[],
): { name: string; plans: Plan[] }[] {
  const stemmed = plans.map((plan) => ({ plan, stem: stemOf(plan) }));
  return [...groupBy(stemmed, ({ stem }) => stem.toLowerCase())]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([, members]) => {
      const name = members[0]?.stem;
      return name && members.length > 1 ? [{ name, plans: members.map(({ plan }) => plan) }] : [];
    });
}

/** The product's name leads, so that two products' "Basic" plans stay apart. */
function stemOf({ name, product_name, currency }: NamedPlan): string {
  const tellingWords = (text: string): string[] =>
    (text.replace(PRICE_OR_TERM, ' ').match(/[\p{L}\p{M}\p{N}]+\+?/gu) ?? []).filter(
      (word) => !BILLING_WORD.test(word) && currencyCode(word) !== currency,
    );
  const product = tellingWords(product_name ?? '');
  const inProduct = new Set(product.map((word) => word.toLowerCase()));
  return [...product, ...tellingWords(name).filter((word) => !inProduct.has(word.toLowerCase()))].join(' ');
}
