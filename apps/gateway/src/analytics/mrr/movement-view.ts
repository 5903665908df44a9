import { formatDay } from '#domain/calendar';
import { Amount, Choice, Count, Nested, NULLABLE, OPTIONAL, Text } from '#platform/http';
import type { Flow } from '#domain/metrics';
import {
  CAUSES,
  holdsOf,
  MOVEMENT_TYPES,
  type MovementLine,
  type MovementType,
  SUBTYPE_DETAILS,
  SUBTYPES,
} from '#domain/mrr';
import type { CustomerNames } from './named-flows';
import type { ReportContext } from '../engine/report-context';

class MovementLineView {
  @Text("The plan's name, with `(removed)`, `(paused)` or `(free)` if it is at zero") description!: string;
  @Amount("The plan's change of MRR") mrr!: number;
  @Count('Its change of quantity') quantity!: number;
  @Text("The plan's id") plan_id!: string;
  @Text("The subscription's id", NULLABLE) subscription_id!: string | null;
  @Choice(CAUSES, 'What changed it') cause!: string;
  @Text('The invoice line behind the cause') invoice_id!: string;
}

export class MovementView {
  @Text("The day, in the workspace's time zone") date!: string;
  @Text('The currency in which the customer is billed') currency!: string;
  @Text("The customer's id") customer_id!: string;
  @Text("The customer's name", NULLABLE) customer_name!: string | null;
  @Text("The customer's email", NULLABLE) customer_email!: string | null;
  @Text("The data source's id") data_source!: string;
  @Choice(MOVEMENT_TYPES, 'The kind of movement') type!: MovementType;
  @Choice(SUBTYPES, 'The finer kind', NULLABLE) subtype!: string | null;
  @Text('The plans concerned') description!: string;
  @Amount('The change, in the billed currency') mrr_change!: number;
  @Amount("The change in the answer's currency, at its day's rate") mrr_change_base_currency!: number;
  @Amount("The customer's MRR after it, in the billed currency") mrr_after!: number;
  @Count('1, 0 or -1') customer_count_change!: number;
  @Count('The change of seats or units') quantity_change!: number;
  @Choice(SUBTYPE_DETAILS, 'What changed, more finely than the subtype says', NULLABLE) subtype_detail!:
    string | null;
  @Nested([MovementLineView], 'They sum to mrr_change', OPTIONAL) lines?: MovementLineView[];
}

/** A flow that changes MRR, not only plans or quantities. */
export type TypedFlow = Flow & { type: MovementType };

export function isTyped(flow: Flow): flow is TypedFlow {
  return flow.type !== null;
}

/** The flow must have been loaded with its lines. */
export function movementView(
  { plans }: ReportContext,
  customer: CustomerNames,
  flow: TypedFlow,
  withLines = false,
): MovementView {
  const nameOf = ({ planId, terms, termsBefore }: MovementLine): string =>
    plans.nameOf((terms ?? termsBefore)?.source ?? customer.sourceId, planId);
  const lines = flow.lines.filter((line) => line.mrr !== 0 || line.quantity !== 0 || holdsOf([line]) !== 0);
  return {
    date: formatDay(flow.day),
    currency: flow.currency,
    customer_id: customer.id,
    customer_name: customer.name,
    customer_email: customer.email,
    data_source: customer.sourceId,
    type: flow.type,
    subtype: flow.subtype,
    description: describe(lines, nameOf),
    mrr_change: flow.mrrChange,
    mrr_change_base_currency: flow.value,
    mrr_after: flow.of.mrrAfter,
    customer_count_change: flow.customerCountChange,
    quantity_change: flow.quantityChange,
    subtype_detail: flow.subtypeDetail,
    ...(withLines && { lines: lines.map((line) => lineView(line, nameOf(line))) }),
  };
}

const HELD = { pause: 'paused', free: 'free' };

function lineView(line: MovementLine, planName: string): MovementLineView {
  return {
    description:
      line.mrrAfter > 0 ? planName : `${planName} (${line.terms?.held ? HELD[line.terms.held] : 'removed'})`,
    mrr: line.mrr,
    quantity: line.quantity,
    plan_id: line.planId,
    subscription_id: line.subscriptionId,
    cause: line.cause,
    invoice_id: line.invoiceId,
  };
}

/** "Pro", or "Pro → Enterprise" when one plan gives way to another. */
function describe(lines: MovementLine[], nameOf: (line: MovementLine) => string): string {
  const namesOf = (some: MovementLine[]): string => [...new Set(some.map(nameOf))].join(', ');
  const ended = namesOf(lines.filter(({ mrrAfter }) => mrrAfter === 0));
  const running = namesOf(lines.filter(({ mrrAfter }) => mrrAfter > 0));
  return ended && running && ended !== running ? `${ended} → ${running}` : running || ended;
}
