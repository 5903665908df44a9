import { Field, Flag, Instant, NULLABLE, requestTypes, REQUIRED, Text } from '#platform/http';
import { fieldTypes } from '#domain/records';

const { orNull } = requestTypes;

export class Contact {
  @Field(orNull(requestTypes.email), 'Where usage alerts go') email?: string | null;
}

export class NewNamespace extends Contact {
  @Field(fieldTypes.label, 'Any id of your choosing', REQUIRED) id!: string;
  @Field(orNull(fieldTypes.label), 'The customer whose pool it draws on') customer_id?: string | null;
  @Field(orNull(fieldTypes.label), 'The user who owns it, whose tier it falls back on') user_id?:
    string | null;
}

export class HolderView {
  @Text("The customer's or the namespace's id") id!: string;
  @Text('Where usage alerts go', NULLABLE) email!: string | null;
  @Text('The customer, or that of the namespace', NULLABLE) customer_id!: string | null;
  @Text("A namespace's owner", NULLABLE) user_id!: string | null;
  @Flag('Whether all that it has is suspended') suspended!: boolean;
  @Instant('Where its monthly cycles are counted from', NULLABLE) billing_cycle_anchor!: Date | null;
}
