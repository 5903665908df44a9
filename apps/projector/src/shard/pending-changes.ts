import { getOrCreate } from '#domain/collections';
import type { DecodedEntry } from '#domain/events';
import type { LineEdit } from '#platform/read-models';
import type { Customer } from '#domain/records';
import type { ShardRules } from './shard-rules';

/** What a batch of events does to one customer. With nothing in it, it asks for a new fold. */
export interface CustomerChange {
  id: string;
  /** The profile that was stored before the batch is gone. Unless `profile` is set, so is the customer. */
  deleted: boolean;
  profile: Customer | null;
  edits: LineEdit[];
  /** Of those who are merged into this customer. */
  guests: CustomerChange[];
}

/** Gathers a batch of events by customer, so that each customer is folded once however many events they have. */
export class PendingChanges {
  readonly bySource = new Map<string, Map<string, CustomerChange>>();
  /** With the time of each deletion. A source that is reset can be filled and emptied again. */
  readonly deletedSources = new Map<string, number[]>();
  /** Sources in which a plan's interval has changed. */
  readonly repricedSources = new Set<string>();
  affectsEveryone = false;

  constructor(private readonly rules: ShardRules) {}

  /** `at` is the entry's business time. */
  add(entry: DecodedEntry, at: number): void {
    switch (entry.type) {
      case 'invoice.saved':
        for (const { id, customerId, json } of entry.events)
          this.customer(entry.sourceId, customerId).edits.push({ at, id, json });
        return;
      case 'invoice.deleted':
        for (const { id, customer_id } of entry.events)
          this.customer(entry.sourceId, customer_id).edits.push({ at, id, json: null });
        return;
      case 'customer.saved':
        for (const profile of entry.events) this.customer(entry.sourceId, profile.id).profile = profile;
        return;
      case 'customer.deleted':
        for (const { id } of entry.events) deleteCustomer(this.customer(entry.sourceId, id), at);
        return;
      case 'plan.saved':
        for (const plan of entry.events) {
          if (this.rules.savePlan(entry.sourceId, plan)) this.repricedSources.add(entry.sourceId);
        }
        return;
      case 'plan.deleted':
        for (const { id } of entry.events) this.rules.deletePlan(entry.sourceId, id);
        return;
      case 'source.deleted':
        this.rules.deleteSource(entry.sourceId);
        for (const change of this.bySource.get(entry.sourceId)?.values() ?? []) deleteCustomer(change, at);
        getOrCreate(this.deletedSources, entry.sourceId, () => []).push(at);
        return;
      case 'settings.changed':
        for (const settings of entry.events) {
          if (this.rules.changeSettings(settings)) this.affectsEveryone = true;
        }
        return;
      case 'correction.made':
      case 'correction.undone':
        return;
    }
  }

  /** Includes the customer in the pass, also if no event names them. */
  customer(sourceId: string, id: string): CustomerChange {
    const customers = getOrCreate(this.bySource, sourceId, () => new Map<string, CustomerChange>());
    return getOrCreate(customers, id, () => {
      const change = { id, deleted: false, profile: null, edits: [], guests: [] };
      for (const at of this.deletedSources.get(sourceId) ?? []) deleteCustomer(change, at);
      return change;
    });
  }
}

function deleteCustomer(change: CustomerChange, at: number): void {
  change.deleted = true;
  change.profile = null;
  change.edits.push({ at, id: null, json: null });
}
