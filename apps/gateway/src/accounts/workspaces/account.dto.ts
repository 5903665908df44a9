import { Count, Field, Instant, Nested, REQUIRED, Text } from '#platform/http';
import { fieldTypes } from '#domain/records';

export class AccountChange {
  @Field(fieldTypes.label, "The workspace's name. Its other settings are at /settings", REQUIRED)
  name!: string;
}

export class AccountSource {
  @Text("The data source's id") id!: string;
  @Text('Its name') name!: string;
  @Text('Its type') type!: string;
}

export class Account {
  @Text("The workspace's id") id!: string;
  @Text('Its name') name!: string;
  @Instant('When it was made') created_at!: Date;
  @Text('The currency of reports') base_currency!: string;
  @Text('Where days begin and end') timezone!: string;
  @Count('0 is Sunday, 1 is Monday') first_day_of_week!: number;
  @Nested([AccountSource]) data_sources!: AccountSource[];
}
