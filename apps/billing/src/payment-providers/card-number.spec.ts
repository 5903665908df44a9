import { looksLikeCardNumber } from './index';

test.each([
  '4242424242424242',
  '4242 4242 4242 4242',
  ' 3782-822463-10005 ',
  '4222222222222',
  '6205500000000000004',
])('%s looks like a card number', (text) => expect(looksLikeCardNumber(text)).toBe(true));

test.each(['4242424242424241', '424242424242', '42424242424242424242', 'pm_4242424242424242', 'ok', ''])(
  '"%s" does not',
  (text) => expect(looksLikeCardNumber(text)).toBe(false),
);
