import { currencyCode } from '#domain/money';
import { remembered } from './remembered';

const DOLLARS_AND_PESOS = 'usd cad aud nzd sgd hkd twd mxn ars clp cop uyu brl';

const SIGNS = new Map(
  Object.entries({
    $: DOLLARS_AND_PESOS,
    '¥': 'jpy cny',
    '￥': 'jpy cny',
    kr: 'sek nok dkk isk',
    '€': 'eur',
    '£': 'gbp',
    '₹': 'inr',
    '₩': 'krw',
    '₽': 'rub',
    '₺': 'try',
    '₪': 'ils',
    '₴': 'uah',
    '₫': 'vnd',
    '₦': 'ngn',
    '₱': 'php',
    '฿': 'thb',
    円: 'jpy',
    zł: 'pln',
    kč: 'czk',
    ft: 'huf',
    fr: 'chf',
    us$: 'usd',
    c$: 'cad',
    ca$: 'cad',
    a$: 'aud',
    au$: 'aud',
    nz$: 'nzd',
    s$: 'sgd',
    hk$: 'hkd',
    mx$: 'mxn',
    r$: 'brl',
  }).map(([sign, codes]) => [sign, codes.split(' ')]),
);

/** The currencies that a sign or a code can stand for; undefined if it is neither. */
export const currenciesOfSign = remembered((sign): readonly string[] | undefined => {
  const code = currencyCode(sign);
  return code === null ? SIGNS.get(sign.toLowerCase().replace(/\.$/, '')) : [code];
});
