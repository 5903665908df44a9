import type { Schemas } from '../api/client';
import { useRead } from '../api/reads';

export type Customer = Schemas['CustomerReport'];
export type Explanation = Schemas['CustomerExplanation'];

export const useExplanation = ({ id, data_source }: Customer) =>
  useRead('/customers/{id}/explain', { path: { id }, query: { source: data_source } });

/** A correction names the customer who was billed, who after a merge may not be the one on the page. */
export function ownerOf(explanation: Explanation, line: Schemas['CitedLine'] | undefined) {
  const { customer_id, data_source } = line ?? explanation;
  return { customer_id, data_source };
}

export function linesIn({ movements, steady, ignored }: Explanation): Schemas['CitedLine'][] {
  const cited = movements.flatMap(({ parts }) => parts.flatMap(({ invoices }) => invoices));
  return [...cited, ...steady, ...ignored];
}

/** Every subscription that has moved MRR, those that have ended too. The last to move comes first. */
export function subscriptionsIn(explanation: Explanation) {
  const entries = explanation.movements.flatMap(({ parts, currency }) =>
    parts.map(({ subscription_id, plan_id, invoices }) => {
      const owner = ownerOf(explanation, invoices[0]);
      const key = JSON.stringify([owner, subscription_id]);
      return { key, owner, subscription_id, plan_id, currency };
    }),
  );
  const latest = new Map<string, (typeof entries)[number]>();
  for (const entry of entries.reverse()) if (!latest.has(entry.key)) latest.set(entry.key, entry);
  return [...latest.values()];
}
