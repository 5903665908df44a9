import type { Invoice } from '#domain/records';
import { type Batch, batchesOf, placed, studyRows } from '../batch';
import { KeyIndex } from '../compact/key-index';
import type { ReadOptions } from '../options';
import { FileError } from '../problems';
import { isBilled, lineTerms, type TermsReader } from '../records/line-terms';
import type { RepeatedIds } from '../records/repeated-ids';
import type { Row, SurveyedTable } from '../records/row';
import { InvoiceHeads } from './chartmogul-invoices';
import { cancellationTerms, lineItemReader } from './chartmogul-lines';
import { Transactions } from './chartmogul-transactions';
import {
  CHARTMOGUL_CANCELLATIONS,
  CHARTMOGUL_INVOICES,
  CHARTMOGUL_LINE_ITEMS,
  CHARTMOGUL_TRANSACTIONS,
  STRIPE_INVOICES,
  STRIPE_SUBSCRIPTIONS,
  type VendorExport,
} from './exports';
import { stripeInvoiceReader } from './stripe-invoices';
import { stripeSubscriptionReader } from './stripe-subscriptions';

/** Reads the files of other products, which make sense only together. */
export class VendorFiles {
  private readonly heads = new InvoiceHeads();
  private readonly transactions: Transactions | null;
  private readonly invoicedSubscriptions = new KeyIndex();
  private readonly heldContracts = new KeyIndex();
  private readonly hasSubscriptions: boolean;

  constructor(
    private readonly tables: readonly SurveyedTable[],
    private readonly options: ReadOptions,
  ) {
    this.transactions = this.all(CHARTMOGUL_TRANSACTIONS).length > 0 ? new Transactions() : null;
    this.hasSubscriptions = this.all(STRIPE_SUBSCRIPTIONS).length > 0;
  }

  /** Stripe's two exports tell of the same revenue, and must not be added up. */
  get needsHeldLines(): boolean {
    return this.hasSubscriptions || this.all(STRIPE_INVOICES).length > 0;
  }

  /** The tables whose rows are lines, in the order of reading. */
  lineTables(): SurveyedTable[] {
    const isLast = ({ layout }: SurveyedTable) => Number(layout.vendor === STRIPE_SUBSCRIPTIONS);
    return this.tables.filter(holdsLines).sort((a, b) => isLast(a) - isLast(b));
  }

  async *beforeLines(): AsyncGenerator<Batch> {
    for (const table of this.all(CHARTMOGUL_INVOICES)) yield* batchesOf(table, (row) => this.heads.add(row));
    for (const table of this.all(CHARTMOGUL_TRANSACTIONS))
      await studyRows(table, (row) => this.transactions?.study(row));
  }

  async termsReaderOf(table: SurveyedTable): Promise<TermsReader> {
    const { vendor } = table.layout;
    if (vendor === STRIPE_INVOICES) return stripeInvoiceReader(table, this.options);
    if (vendor === STRIPE_SUBSCRIPTIONS) return stripeSubscriptionReader(table, this.invoicedSubscriptions);
    if (vendor === CHARTMOGUL_LINE_ITEMS) return lineItemReader(this.heads, this.transactions);
    return vendor === CHARTMOGUL_CANCELLATIONS ? cancellationTerms : (row) => [lineTerms(row)];
  }

  addHeldLine(line: Invoice): void {
    if (line.subscription_id === null || !isBilled(line.status)) return;
    if (line.type === 'contract') this.heldContracts.add(line.subscription_id);
    if (line.type === 'subscription') this.invoicedSubscriptions.add(line.subscription_id);
  }

  addLine(row: Row, line: Invoice): void {
    const { vendor } = row.table.layout;
    if (vendor === CHARTMOGUL_LINE_ITEMS) this.transactions?.addLine(line);
    if (vendor !== STRIPE_INVOICES || line.type !== 'subscription' || line.subscription_id === null) return;
    if (this.hasSubscriptions) this.invoicedSubscriptions.add(line.subscription_id);
    else if (this.heldContracts.has(line.subscription_id)) {
      row.warn(
        'the data source has this subscription from the export of Subscriptions too, so it may count twice. ' +
          'Import that export again, and it will give only the ends',
      );
    }
  }

  async *afterLines(ids: RepeatedIds): AsyncGenerator<Batch> {
    for (const table of this.all(CHARTMOGUL_TRANSACTIONS)) {
      yield* batchesOf(table, (row, batch) => {
        for (const refund of this.transactions?.read(row) ?? [])
          batch.invoices.push(placed(row, refund, !ids.addNew(row, refund.id)));
      });
    }
  }

  private all(vendor: VendorExport): SurveyedTable[] {
    return this.tables.filter(({ layout }) => layout.vendor === vendor);
  }
}

export function holdsLines({ layout }: SurveyedTable): boolean {
  // Files of cancellations and of pauses have no price.
  const { price, vendor, kind } = layout;
  return price !== undefined || (vendor ? vendor === CHARTMOGUL_CANCELLATIONS : kind === 'invoices');
}

/** ChartMogul spreads an invoice over up to three files. */
export function refuseIncompleteSet(tables: readonly SurveyedTable[]): void {
  const has = (vendor: VendorExport) => tables.some(({ layout }) => layout.vendor === vendor);
  for (const { name, layout } of tables) {
    const { vendor, columns } = layout;
    const needs = (other: VendorExport, lack: string) => {
      if (has(other)) return;
      throw new FileError(
        `${name}: ${vendor?.label} have no ${lack}. Give the file of ${other.label} with this one`,
      );
    };
    if (vendor === CHARTMOGUL_INVOICES) needs(CHARTMOGUL_LINE_ITEMS, 'amounts');
    if (vendor === CHARTMOGUL_TRANSACTIONS) needs(CHARTMOGUL_LINE_ITEMS, 'customer, plan or period');
    if (vendor === CHARTMOGUL_LINE_ITEMS && !(columns.customer_id && columns.date)) {
      needs(CHARTMOGUL_INVOICES, 'customer, date or currency');
    }
  }
}
