import { generateCustomer } from './customer';
import { spellSmallest, tryCustomers } from './outcome';
import { TRAITS } from './traits';

const CUSTOMERS = 3_000;
const outcomes = tryCustomers(CUSTOMERS);
const wrong = outcomes.filter(({ isRight }) => !isRight);

function expectAtMost(allowed, failing) {
  if (failing.length <= allowed) return;
  const advice = 'To see one again: npx tsx test/truth/run.ts 1 <seed>';
  throw new Error(`${failing.length} customers fail. ${advice}\n\n${spellSmallest(failing, 3)}`);
}

describe('a history that was lived first and billed afterwards', () => {
  test('is recovered, or has a finding, where they allow two', () => {
    expectAtMost(
      0,
      wrong.filter(({ ambiguities, findings }) => ambiguities.length > 0 && findings.length === 0),
    );
  });

  test('is recovered to the cent and the day for 99% of all customers', () => {
    expectAtMost(CUSTOMERS / 100, wrong);
  });

  test('is wrong with no finding for at most one customer in 500', () => {
    expectAtMost(
      CUSTOMERS / 500,
      wrong.filter(({ findings }) => findings.length === 0),
    );
  });
});

describe('the generator', () => {
  test('often uses every event, style and mishap', () => {
    const rare = TRAITS.filter((trait) => outcomes.filter(({ traits }) => traits.has(trait)).length < 20);
    expect(rare).toEqual([]);
  });

  test('often expects every kind of movement, and a churn of zero', () => {
    const kinds = outcomes.flatMap(({ expected }) =>
      expected.map(([, type, change]) => (change ? type : 'zero')),
    );
    for (const kind of ['new', 'expansion', 'contraction', 'churn', 'reactivation', 'zero'])
      expect(kinds.filter((other) => other === kind).length).toBeGreaterThan(50);
  });

  test('keeps some ambiguous customers, and few', () => {
    const share = outcomes.filter(({ ambiguities }) => ambiguities.length > 0).length / CUSTOMERS;
    expect(share).toBeGreaterThan(0.003);
    expect(share).toBeLessThan(0.02);
  });

  test('makes the same customer from the same seed', () => {
    expect(generateCustomer(7)).toEqual(generateCustomer(7));
  });
});
