import { INTERVALS } from '#domain/calendar';
import { Choice, Count, Nested, NULLABLE, Text } from '#platform/http';

class GroupName {
  @Text("The group's id") id!: string;
  @Text('Its name') name!: string;
}

export class PlanView {
  @Text("The plan's id in its data source") id!: string;
  @Text("The data source's id") data_source!: string;
  @Text('As imported') name!: string;
  @Text('As imported', NULLABLE) product_name!: string | null;
  @Choice(INTERVALS, 'The billing interval') billing_freq!: string;
  @Count('How many intervals one charge covers') billing_freq_count!: number;
  @Text('As imported') currency!: string;
  @Nested([GroupName], 'The plan groups that hold it') groups!: GroupName[];
}
