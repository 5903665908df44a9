// Which lines count for a customer, once people have corrected the records.
import { getOrCreate } from '#libs/collections';
import { type Correction, type CustomerRef, hostOf, type Invoice, keyOf } from '#libs/records';
import type { BillingInterval } from './billing-period';

export type Override = Correction & { type: 'set_mrr' };

/** A customer's lines in one source. Merged customers are several members, folded as one. */
export interface Member {
  lines: readonly Invoice[];
  plans: ReadonlyMap<string, BillingInterval>;
  /** Oldest first, and the last that applies wins. */
  overrides?: readonly Override[];
  /** The data source, if it is another than that of the customer whom they count for. */
  source?: string;
}

export interface Records {
  linesOf(customer: CustomerRef): readonly Invoice[];
  plansOf(sourceId: string): ReadonlyMap<string, BillingInterval>;
}

/** The corrections that are in force. */
export class Corrections {
  private readonly own = new Map<string, Correction[]>();
  private readonly guests = new Map<string, CustomerRef[]>();

  /** Oldest first. */
  constructor(readonly all: readonly Correction[]) {
    for (const correction of all) {
      getOrCreate(this.own, keyOf(correction), () => []).push(correction);
      if (correction.type === 'merge')
        getOrCreate(this.guests, keyOf(hostOf(correction)), () => []).push(correction);
    }
  }

  concern(customer: CustomerRef): boolean {
    return this.all.length > 0 && (this.own.has(keyOf(customer)) || this.guests.has(keyOf(customer)));
  }

  of(customer: CustomerRef): readonly Correction[] {
    return this.own.get(keyOf(customer)) ?? [];
  }

  /** Those who are merged into this customer. */
  guestsOf(customer: CustomerRef): readonly CustomerRef[] {
    return (this.all.length > 0 && this.guests.get(keyOf(customer))) || [];
  }

  hostOf(customer: CustomerRef): CustomerRef | null {
    const merge = this.of(customer).find((correction) => correction.type === 'merge');
    return merge ? hostOf(merge) : null;
  }

  /** Why the customer has no figures of their own. */
  leftOut(customer: CustomerRef): 'excluded' | 'merged' | null {
    if (this.of(customer).some(({ type }) => type === 'exclude_customer')) return 'excluded';
    return this.hostOf(customer) ? 'merged' : null;
  }

  exclusionOf(customer: CustomerRef, line: Invoice): Correction | undefined {
    return this.of(customer).find(
      (correction) =>
        correction.type === 'exclude_invoice' &&
        (correction.invoice_id === null
          ? correction.invoice_number === line.invoice_number
          : correction.invoice_id === line.id),
    );
  }

  membersOf(customer: CustomerRef, records: Records): Member[] {
    if (!this.concern(customer))
      return [{ lines: records.linesOf(customer), plans: records.plansOf(customer.data_source) }];
    if (this.leftOut(customer)) return [];
    return [customer, ...this.guestsOf(customer).filter((guest) => this.leftOut(guest) === 'merged')].map(
      (member) => ({
        lines: records.linesOf(member).filter((line) => !this.exclusionOf(member, line)),
        plans: records.plansOf(member.data_source),
        overrides: this.of(member).filter((correction) => correction.type === 'set_mrr'),
        source: member.data_source === customer.data_source ? undefined : member.data_source,
      }),
    );
  }
}
