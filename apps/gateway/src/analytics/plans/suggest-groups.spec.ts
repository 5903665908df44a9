import { suggestGroups } from './suggest-groups';

const plan = (name, currency = 'usd', product_name = null) => ({ name, currency, product_name });
const suggested = (...plans) => suggestGroups(plans).map(({ name, plans }) => [name, plans.length]);

test('intervals, currencies and prices do not keep plans apart', () => {
  const pro = [
    plan('Pro Monthly (EUR)', 'eur'),
    plan('pro_annual'),
    plan('Pro $49.50/mo'),
    plan('Pro 12 months'),
  ];
  expect(suggested(...pro, plan('Basic'), plan('Monthly'), plan('Yearly'))).toEqual([['Pro', 4]]);
});

test('tiers and products do', () => {
  expect(
    suggested(plan('Pro'), plan('Pro+'), plan('Pro Plus'), plan('Team 10 monthly'), plan('Team 50 monthly')),
  ).toEqual([]);
  expect(
    suggested(
      plan('Basic', 'usd', 'Mail'),
      plan('Basic', 'usd', 'Chat'),
      plan('Chat Basic yearly', 'usd', 'Chat'),
    ),
  ).toEqual([['Chat Basic', 2]]);
});
