import { fieldTypes } from '#domain/records';
import { Field, REQUIRED } from '#platform/http';
import { positiveAmount } from '../books/field-types';
import type { CreditOrder } from './crediting';

export class NewCredit implements CreditOrder {
  @Field(fieldTypes.identifier, 'The invoice to correct', REQUIRED) invoiceId!: string;
  @Field(positiveAmount, 'With tax, in minor units; all that is left by default') amount?: number;
  @Field(fieldTypes.text(500), 'Printed on the credit note') reason?: string;
}
