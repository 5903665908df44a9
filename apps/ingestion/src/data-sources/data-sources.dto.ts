import { Choice, Field, Flag, Nested, ReadQuery, Text } from '#libs/http';
import { fieldTypes } from '#libs/records';
import { type DataSource, isDefaultSource, SOURCE_TYPES } from './data-source.entity';

const sourceType = fieldTypes.oneOf(SOURCE_TYPES, { google_sheets: 'google-sheets' });

export class DataSourcesQuery extends ReadQuery {
  @Field(sourceType, 'Only sources of this type') type?: DataSource['type'];
}

export class NewDataSource {
  @Field(fieldTypes.label, 'Records may name their source by it', { required: true }) name!: string;
  @Field(sourceType, 'Where its records come from', { required: true }) type!: DataSource['type'];
}

export class DataSourceChanges {
  @Field(fieldTypes.label, 'The new name') name?: string;
  @Field(sourceType, 'The new type') type?: DataSource['type'];
  // So that a source can be read, changed and sent back whole.
  @Field(fieldTypes.identifier, 'Ignored') id?: string;
  @Field(fieldTypes.identifier, 'Ignored') account_id?: string;
  @Field(fieldTypes.flag, 'Ignored') is_default?: boolean;
  @Field(fieldTypes.timestamp, 'Ignored') created_at?: string;
  @Field(fieldTypes.timestamp, 'Ignored') updated_at?: string;
}

export class DataSourceView {
  @Text('A UUID') id!: string;
  @Text("The workspace's id") account_id!: string;
  @Text('Its name') name!: string;
  @Choice([...SOURCE_TYPES, 'billing'], 'Where its records come from') type!: string;
  @Flag('Whether records that name no source go here') is_default!: boolean;
  @Text('An instant') created_at!: string;
  @Text('An instant') updated_at!: string;
}

export class DataSourceList {
  @Nested([DataSourceView], 'All of them') result!: DataSourceView[];
}

export function viewOf(source: DataSource): DataSourceView {
  return {
    id: source.id,
    account_id: source.workspace_id,
    name: source.name,
    type: source.type,
    is_default: isDefaultSource(source),
    created_at: source.created_at.toISOString(),
    updated_at: source.updated_at.toISOString(),
  };
}
