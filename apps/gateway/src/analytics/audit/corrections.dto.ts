import type { Day } from '#domain/calendar';
import {
  Amount,
  Choice,
  Field,
  Instant,
  Nested,
  NULLABLE,
  OPTIONAL,
  PageQuery,
  REQUIRED,
  requestTypes,
  Text,
} from '#platform/http';
import { type Correction, CORRECTION_TYPES, fieldTypes, Refusal } from '#domain/records';
import { day } from '../engine/date-range';

const { identifier, label } = fieldTypes;
const reason = requestTypes.refined(
  fieldTypes.text(1_000),
  (text) => text.trim() || new Refusal('must not be blank'),
);

export class NewCorrection {
  @Field(fieldTypes.oneOf(CORRECTION_TYPES), 'What it does', REQUIRED) type!: Correction['type'];
  @Field(reason, 'Why. It stays in the log for good, so leave personal details out', REQUIRED)
  reason!: string;
  @Field(label, 'Whom it is about; for a merge, the one who goes. An imported invoice_id implies it')
  customer_id?: string;
  @Field(identifier, "Their data source's id, where several have this customer") data_source?: string;
  @Field(label, 'merge: the one who stays') into_customer_id?: string;
  @Field(identifier, "merge: that one's data source") into_data_source?: string;
  @Field(label, 'exclude_invoice: one line') invoice_id?: string;
  @Field(label, 'exclude_invoice: or all lines with this number') invoice_number?: string;
  @Field(label, 'set_mrr: which subscription, if the customer has several') subscription_id?: string;
  @Field(fieldTypes.wholeNumber(0, 1e12), 'set_mrr: in minor units of the currency in which it is billed')
  mrr?: number;
  @Field(day, 'set_mrr: the first day') from?: Day;
  @Field(day, 'set_mrr: the first day on which the invoices count again; never by default') until?: Day;
}

export class CorrectionsQuery extends PageQuery {
  @Field(identifier, 'Only those about this customer, on either side of a merge') customer_id?: string;
  @Field(fieldTypes.oneOf(['active', 'undone'] as const), 'Both by default') status?: 'active' | 'undone';
}

export class UndoQuery {
  @Field(reason, 'Why it is undone') reason?: string;
}

export class Author {
  @Text('key or person') type!: string;
  @Text('Their id') id!: string;
  @Text("A key's name, or a person's email") name!: string;
}

export class CorrectionView {
  @Text("The correction's id") id!: string;
  @Choice(CORRECTION_TYPES, 'What it does') type!: string;
  @Text('Whom it is about') customer_id!: string;
  @Text('Their data source') data_source!: string;
  @Text('merge: the one who stays', OPTIONAL) into_customer_id?: string;
  @Text("merge: that one's data source", OPTIONAL) into_data_source?: string;
  @Text('exclude_invoice: the line', { ...OPTIONAL, ...NULLABLE }) invoice_id?: string | null;
  @Text('exclude_invoice: the invoice', { ...OPTIONAL, ...NULLABLE }) invoice_number?: string | null;
  @Text('set_mrr: null for the lines that name none', { ...OPTIONAL, ...NULLABLE }) subscription_id?:
    string | null;
  @Amount('set_mrr: the MRR', OPTIONAL) mrr?: number;
  @Text('set_mrr: its currency', OPTIONAL) currency?: string;
  @Text('set_mrr: the first day', OPTIONAL) from?: string;
  @Text('set_mrr: the day after the last', { ...OPTIONAL, ...NULLABLE }) until?: string | null;
  @Text('Why it was made') reason!: string;
  @Nested(Author) author!: Author;
  @Instant('When it was made') created_at!: Date;
  @Instant('When it was undone', NULLABLE) undone_at!: Date | null;
  @Nested(Author, 'Who undid it', NULLABLE) undone_by!: Author | null;
  @Text('Why', NULLABLE) undo_reason!: string | null;
}

export const CORRECTION_COLUMNS = 'correction, author_name, created_at, undone_at, undone_by, undo_reason';

export type CorrectionRow = Pick<CorrectionView, 'created_at' | 'undone_at' | 'undone_by' | 'undo_reason'> & {
  correction: Correction;
  author_name: string;
};

export function correctionView({ correction, author_name, ...fate }: CorrectionRow): CorrectionView {
  return { ...correction, author: { ...correction.author, name: author_name }, ...fate };
}
