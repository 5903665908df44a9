import { formatInstant } from '#domain/calendar';
import { type Customer, customerReader, Refusal } from '#domain/records';
import { type Fact, ofKind, problem } from '../facts';
import type { OwnBill } from './billed-lines';

/** Never refuses: a bad country or note must not cost a customer's revenue. It is left out, with a warning. */
export function customerOf(
  id: string,
  facts: Fact[],
  bills: OwnBill[],
): { row: Partial<Customer>; problems: Fact[] } {
  const [firstBill] = bills;
  const described = ofKind(facts, 'customer')[0]?.value ?? {
    ...bills.findLast(({ payer }) => payer?.name ?? payer?.email)?.payer,
    created_date: firstBill && formatInstant(firstBill.date),
  };
  const row: Record<string, unknown> = { ...firstTrial(facts), ...described };
  const faults: string[] = [];
  for (const [name, { type }] of Object.entries(customerReader.fields)) {
    const given = typeof row[name] === 'string' ? row[name].trim() : row[name];
    const read = given ? type.read(given) : null;
    if (read instanceof Refusal) faults.push(`${name} ${read.reason}`);
    row[name] = read instanceof Refusal ? null : read;
  }
  return {
    row: { ...row, id, ...(!row.name && !row.email && { name: id }) },
    problems:
      faults.length === 0
        ? []
        : [problem('warning', id, `customer ${id}`, `Left blank: ${faults.join('; ')}`)],
  };
}

function firstTrial(facts: Fact[]): Partial<Customer> {
  const [first] = ofKind(facts, 'subscription')
    .flatMap(({ value: { trialStart, trialEnd } }) => (trialStart === null ? [] : { trialStart, trialEnd }))
    .sort((a, b) => a.trialStart - b.trialStart);
  if (!first) return {};
  return {
    trial_started: formatInstant(first.trialStart),
    trial_end_date: first.trialEnd === null ? null : formatInstant(first.trialEnd),
  };
}
