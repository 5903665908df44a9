import { Field, Nested, NULLABLE, Text, withRuleFields } from '#platform/http';
import { fieldTypes, type Settings } from '#domain/records';

export class WorkspaceSettings extends withRuleFields(class {}) implements Partial<Settings> {
  @Field(fieldTypes.currency, 'The currency of reports; usd by default') base_currency?: string;
  @Field(fieldTypes.wholeNumber(0, 6), '0 is Sunday, 1 (the default) is Monday') first_day_of_week?: number;
}

export class SettingSuggestions {
  @Nested(WorkspaceSettings, 'Send them to POST /settings to take them up. Empty if there are none')
  settings!: WorkspaceSettings;
  @Text('The report that shows what they would change', NULLABLE) preview!: string | null;
}
