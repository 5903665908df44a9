import type { Zone } from '#domain/calendar';
import { compareText, getOrCreate, groupBy, lastUpTo } from '#domain/collections';
import type { Invoice } from '#domain/records';

interface Candidates {
  /** Oldest first; of those at one instant, the largest is last. */
  payments: { at: number; record: Invoice }[];
  /** From this instant they belong to more than one subscription or kind of charge. */
  mixedSince: number;
}

/** Finds what a customer's refunds pay back. It indexes their lines, since one customer may have thousands. */
export class RefundedLines {
  private readonly byId: Map<string, Invoice>;
  private readonly bySubscription: Map<string | null, Invoice[]>;
  private readonly candidates = new Map<string, Candidates>();

  constructor(
    private readonly records: readonly Invoice[],
    private readonly zone: Zone,
  ) {
    this.byId = new Map(records.map((record) => [record.id, record]));
    this.bySubscription = groupBy(records, ({ subscription_id }) => subscription_id);
  }

  /** The line that it names. Failing that, the latest payment of the one subscription that it can be about. */
  of(refund: Invoice): Invoice | undefined {
    if (refund.refunded_invoice_id !== null) return this.byId.get(refund.refunded_invoice_id);
    const { payments, mixedSince } = getOrCreate(
      this.candidates,
      JSON.stringify([refund.currency, refund.plan_id, refund.subscription_id]),
      () => this.candidatesFor(refund),
    );
    const refundedAt = this.zone.instantOf(refund.date);
    return refundedAt < mixedSince ? lastUpTo<{ record: Invoice }>(payments, refundedAt)?.record : undefined;
  }

  private candidatesFor({ currency, plan_id: planId, subscription_id: subscriptionId }: Invoice): Candidates {
    const payments = (
      subscriptionId === null ? this.records : (this.bySubscription.get(subscriptionId) ?? [])
    )
      .filter(({ type, status, amount_cents }) => type !== 'refund' && status === 'paid' && amount_cents > 0)
      .filter((record) => record.currency === currency && (planId === null || record.plan_id === planId))
      .map((record) => ({ at: this.zone.instantOf(record.date), record }))
      .sort(
        (a, b) =>
          a.at - b.at ||
          a.record.amount_cents - b.record.amount_cents ||
          compareText(a.record.id, b.record.id),
      );
    const first = payments[0]?.record;
    const stranger = payments.find(
      ({ record }) => record.type !== first?.type || record.subscription_id !== first.subscription_id,
    );
    return { payments, mixedSince: stranger?.at ?? Infinity };
  }
}
