// Which lines count for a customer, once people have corrected the records.
import { getOrCreate } from '#domain/collections';
import { type Correction, type CustomerRef, hostOf, type Invoice, keyOf } from '#domain/records';
import type { BillingInterval } from './lines/intervals';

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

  /** By the ids of the customer's excluded lines. A refund goes with the line that it names. */
  exclusionsAmong(customer: CustomerRef, lines: readonly Invoice[]): Map<string, Correction> {
    const excluded = new Map<string, Correction>();
    for (const correction of this.of(customer)) {
      if (correction.type !== 'exclude_invoice') continue;
      const { invoice_id, invoice_number } = correction;
      const ids = new Set(
        lines.flatMap((line) =>
          (invoice_id === null ? line.invoice_number === invoice_number : line.id === invoice_id)
            ? line.id
            : [],
        ),
      );
      for (const { id, refunded_invoice_id } of lines)
        if (ids.has(id) || ids.has(refunded_invoice_id ?? '')) excluded.set(id, correction);
    }
    return excluded;
  }

  withoutExcluded(customer: CustomerRef, lines: readonly Invoice[]): Invoice[] {
    const excluded = this.exclusionsAmong(customer, lines);
    return lines.filter(({ id }) => !excluded.has(id));
  }

  membersOf(customer: CustomerRef, records: Records): Member[] {
    if (!this.concern(customer))
      return [{ lines: records.linesOf(customer), plans: records.plansOf(customer.data_source) }];
    if (this.leftOut(customer)) return [];
    return [customer, ...this.guestsOf(customer).filter((guest) => this.leftOut(guest) === 'merged')].map(
      (member) => ({
        lines: this.withoutExcluded(member, records.linesOf(member)),
        plans: records.plansOf(member.data_source),
        overrides: this.of(member).filter((correction) => correction.type === 'set_mrr'),
        source: member.data_source === customer.data_source ? undefined : member.data_source,
      }),
    );
  }
}
