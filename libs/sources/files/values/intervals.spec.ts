import { every, intervalInName, parseInterval } from './intervals';

describe('intervals', () => {
  it.each([
    ['Monthly', every(1, 'month')],
    ['per year', every(1, 'year')],
    ['every 3 months', every(3, 'month')],
    ['Semi-Annual', every(6, 'month')],
    ['P2W', every(2, 'week')],
    ['bimonthly', null],
    ['12', null],
  ])('reads the cell %s', (text, interval) => expect(parseInterval(text)).toEqual(interval));

  it.each([
    ['Pro Annual', every(1, 'year')],
    ['pro_3_months', every(3, 'month')],
    ['Team semi-annual', every(6, 'month')],
    ['Annual, billed monthly', null],
    ['Daily Digest', null],
    ['Plan M', null],
  ])('reads the plan name %s', (name, interval) => expect(intervalInName(name)).toEqual(interval));
});
