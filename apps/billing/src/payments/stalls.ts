import type { DueJob } from '#platform/jobs';
import { messageOf } from '#domain/errors';
import type { Billing } from '../books/billing';

/** About half a minute of trying. */
const PATIENCE = 5;

interface Pending {
  id: string;
  customerId: string;
  createdAt: string;
}

/**
 * For a charge or refund whose outcome is unknown. At first the job just comes back. Then it makes way for the
 * customer's other work, which would otherwise wait behind it, and the seller is told once.
 */
export async function retryOrMakeWay(
  billing: Billing,
  job: DueJob,
  kind: 'charge' | 'refund',
  pending: Pending,
  error: unknown,
) {
  if (job.failures < PATIENCE) throw error;
  await billing.transact(job.workspaceId, async (books) => {
    await books.planAnotherLook(kind, pending);
    const isFirst = await books.tx.row(
      `UPDATE billing_${kind === 'charge' ? 'payments' : 'refunds'} SET value = jsonb_set(value, '{internal,isStalled}', 'true')
       WHERE id = $1 AND value #> '{internal,isStalled}' IS NULL RETURNING 1`,
      [pending.id],
    );
    if (!isFirst) return;
    const remedy =
      kind === 'charge'
        ? ` If the provider will not answer again, settle it at /api/v1/payments/${pending.id}/resolve.`
        : '';
    await books.tellSeller(
      `The outcome of a ${kind} for ${pending.customerId} is unknown`,
      `${messageOf(error)}\n\nIt is asked about again until the provider answers, and is not made twice.${remedy}`,
    );
  });
}
