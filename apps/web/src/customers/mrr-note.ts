import type { Schemas } from '../api/client';
import type { Customer, Explanation } from './explanation';

type Part = Schemas['ExplainedPart'];

/** Why the customer's MRR is not simply the price on their invoices. Nothing, where no reason is known. */
export function mrrNote(customer: Customer, explanation: Explanation | undefined): string {
  const subscriptions = customer.current_subscriptions;
  const isHeld = subscriptions.length > 0 && subscriptions.every(({ mrr }) => mrr === 0);
  if (isHeld) return `${customer.status === 'paused' ? 'Paused' : 'Free for now'}, and still a customer`;
  if (!explanation) return '';

  const { movements, corrections } = explanation;
  const parts = movements.flatMap((movement) => movement.parts);
  const inEffect: Part[] =
    subscriptions.length === 0
      ? (movements.at(-1)?.parts ?? [])
      : subscriptions.flatMap(
          ({ subscription_id, plan_id }) =>
            parts.findLast((part) => part.subscription_id === subscription_id && part.plan_id === plan_id) ??
            [],
        );
  const verb = subscriptions.length === 0 ? 'ended' : 'lowers';
  const isSet = inEffect.filter(({ correction_id }) => correction_id !== null);
  return [
    isSet.length > 0
      ? `A correction sets ${isSet.length < subscriptions.length ? 'part of it' : 'it'}`
      : corrections.length > 0 && 'After corrections',
    inEffect.some(({ cause, correction_id }) => cause === 'refund' && correction_id === null) &&
      `A refund ${verb} it`,
    subscriptions.some(({ status }) => status === 'paused') && 'A plan is paused',
  ]
    .filter(Boolean)
    .join('. ');
}
