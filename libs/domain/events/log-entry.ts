import { Zone } from '#domain/calendar';
import {
  type Correction,
  CORRECTION_TYPES,
  type Customer,
  customerReader,
  type Invoice,
  isPlainObject,
  type Plan,
  planReader,
  Refusal,
  type Settings,
  storedSettings,
} from '#domain/records';
import { COPY_PREFIX, EVENT_VERSION, type PersonalCustomerFields } from './new-events';
import type { PackedInvoice } from './packed-invoice';

/** By customer id, then record id. */
export type PersonalFields = Record<string, Record<string, object>>;

/** Events of one type and data source that one write added to one shard. */
export interface LogEntry {
  /** Counts from 1 within its shard, without gaps. */
  position: number;
  /** Tells it from an entry that had the same position before a backup was restored. */
  id: string;
  recordedAt: Date;
  /** The W3C trace context of whatever last handled it. */
  traceparent: string | null;
  type: string;
  version: number;
  sourceId: string | null;
  eventCount: number;
  /** A JSON array. */
  events: string;
  personal: PersonalFields | null;
}

/** JSON.stringify writes no line break, so events joined by this can be cut apart again without parsing. */
export const EVENT_SEPARATOR = ',\n';

/** A packed invoice kept as text: a backlog of parsed ones takes several times the memory. */
export interface InvoiceText {
  id: string;
  customerId: string;
  json: string;
}

export type DecodedEntry =
  | { type: 'customer.saved'; sourceId: string; events: Customer[] }
  | { type: 'invoice.saved'; sourceId: string; events: InvoiceText[] }
  | { type: 'invoice.deleted'; sourceId: string; events: Pick<Invoice, 'id' | 'customer_id'>[] }
  | { type: 'plan.saved'; sourceId: string; events: Plan[] }
  | {
      type: 'customer.deleted' | 'plan.deleted' | 'source.deleted';
      sourceId: string;
      events: { id: string }[];
    }
  | { type: 'settings.changed'; events: Settings[] }
  | { type: 'correction.made'; events: Correction[] }
  | { type: 'correction.undone'; events: { id: string }[] };

const ERASED: PersonalCustomerFields = {
  name: null,
  email: null,
  country: null,
  state: null,
  custom_variables: {},
};

/** Throws if the entry is not one that this version of Runrate understands. A copy reads as its original. */
export function decodeEntry(
  entry: Pick<LogEntry, 'type' | 'version' | 'sourceId' | 'events' | 'personal'>,
): DecodedEntry {
  const { version, sourceId, events: json, personal } = entry;
  const type = entry.type.startsWith(COPY_PREFIX) ? entry.type.slice(COPY_PREFIX.length) : entry.type;
  if (version !== EVENT_VERSION) throw new Error(`Version ${version} of ${type} is unknown`);
  const events: unknown = JSON.parse(json);
  if (!Array.isArray(events)) throw new Error('The events are not an array');
  const eventsLike = <Event>(isWellFormed: (event: unknown) => boolean): Event[] => {
    const index = events.findIndex((event) => !isWellFormed(event));
    if (index >= 0) throw new Error(`Event ${index + 1} is not a well-formed ${type}`);
    return events as Event[];
  };

  if (type === 'settings.changed') {
    return {
      type,
      events: eventsLike<Settings>(isSettings).map(storedSettings),
    };
  }
  if (type === 'correction.made') return { type, events: eventsLike(isCorrection) };
  if (type === 'correction.undone') return { type, events: eventsLike(hasId) };
  if (sourceId === null) throw new Error(`The ${type} names no data source`);
  switch (type) {
    case 'customer.saved':
      return {
        type,
        sourceId,
        events: eventsLike<Customer>(isCustomer).map((event) => withPersonal(event, personal)),
      };
    case 'invoice.saved':
      return {
        type,
        sourceId,
        events: withTexts(
          eventsLike((event) => Array.isArray(event) && isId(event[0]) && isId(event[1])),
          json,
        ),
      };
    case 'invoice.deleted':
      return { type, sourceId, events: eventsLike((event) => hasId(event) && isId(event.customer_id)) };
    case 'plan.saved':
      return {
        type,
        sourceId,
        events: eventsLike((event) => hasId(event) && !(planReader.read(event) instanceof Refusal)),
      };
    case 'customer.deleted':
    case 'plan.deleted':
    case 'source.deleted':
      return { type, sourceId, events: eventsLike(hasId) };
    default:
      throw new Error(`The event type ${type} is unknown`);
  }
}

function withTexts(invoices: PackedInvoice[], json: string): InvoiceText[] {
  const texts = json.slice(1, -1).split(EVENT_SEPARATOR);
  const isAsWritten =
    texts.length === invoices.length && texts.every((text) => text.startsWith('["') && text.endsWith(']'));
  return invoices.map((invoice, index) => ({
    id: invoice[0],
    customerId: invoice[1],
    json: (isAsWritten && texts[index]) || JSON.stringify(invoice),
  }));
}

function isId(value: unknown): boolean {
  return typeof value === 'string' && !value.includes('\0');
}

function hasId(event: unknown): event is Record<string, unknown> {
  return isPlainObject(event) && isId(event.id);
}

function isCustomer(event: unknown): boolean {
  return hasId(event) && !(customerReader.read({ ...event, name: event.id }) instanceof Refusal);
}

function isCorrection(event: unknown): boolean {
  return (
    hasId(event) &&
    CORRECTION_TYPES.some((type) => type === event.type) &&
    isId(event.customer_id) &&
    isId(event.data_source)
  );
}

function isSettings(event: unknown): boolean {
  return isPlainObject(event) && typeof event.timezone === 'string' && Zone.isValid(event.timezone);
}

function withPersonal(customer: Customer, personal: PersonalFields | null): Customer {
  const fields =
    personal && Object.hasOwn(personal, customer.id) ? personal[customer.id]?.[customer.id] : null;
  return { ...customer, ...ERASED, ...fields };
}
