import { formatDay } from '#domain/calendar';
import { changedSettings, DEFAULT_SETTINGS, invoiceReader } from '#domain/records';
import worked from '../../../test/fixtures/mrr-cases.json';
import reported from '../../../test/fixtures/mrr-reported-cases.json';
import { foldCustomer } from './fold';

describe.each([worked, reported])('$about', ({ plans, cases, now }) => {
  const byId = new Map(plans.map((plan) => [plan.id, plan]));

  test.each(cases)('$name', ({ invoices, settings = {}, expect: expected }) => {
    const lines = invoices.map((row) => invoiceReader.read({ ...row, customer_id: 'c', currency: 'usd' }));
    const { movements } = foldCustomer(
      lines,
      byId,
      changedSettings(DEFAULT_SETTINGS, settings),
      Date.parse(now),
    );
    const got = movements
      .filter(({ type }) => type)
      .map(({ day, type, mrrChange }) => [formatDay(day), type, mrrChange]);
    expect(got).toEqual(expected);
  });
});
