import { Choice, Field, Flag, Nested, NULLABLE, ReadQuery, requestTypes, Text } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { PHASES } from '../connectors/connection';
import { CONNECTOR_TYPES } from '../connectors/credentials';
import { phaseOf, STATUSES, statusOf } from '../connectors/progress.dto';
import { type DataSource, isDefaultSource, SOURCE_TYPES } from './data-source.entity';
import type { LinkedSource } from './data-sources.service';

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
  @Field(fieldTypes.identifier, 'Ignored') status?: string;
  @Field(fieldTypes.identifier, 'Ignored') import_status?: string;
  @Field(requestTypes.orNull(fieldTypes.timestamp), 'Ignored') import_started?: string | null;
  @Field(fieldTypes.timestamp, 'Ignored') created_at?: string;
  @Field(fieldTypes.timestamp, 'Ignored') updated_at?: string;
}

export class DataSourceView {
  @Text('A UUID') id!: string;
  @Text("The workspace's id") account_id!: string;
  @Text('Its name') name!: string;
  @Choice([...SOURCE_TYPES, 'billing'], 'Where its records come from') type!: string;
  @Flag('Whether records that name no source go here') is_default!: boolean;
  @Choice(STATUSES, 'Always connected, for a type that needs no credentials') status!: string;
  @Choice(PHASES, 'The phase of its last import') import_status!: string;
  @Text('When that import began', NULLABLE) import_started!: string | null;
  @Text('An instant') created_at!: string;
  @Text('An instant') updated_at!: string;
}

export class DataSourceList {
  @Nested([DataSourceView], 'All of them') result!: DataSourceView[];
}

export function viewOf({ connection, ...source }: LinkedSource): DataSourceView {
  return {
    id: source.id,
    account_id: source.workspace_id,
    name: source.name,
    type: source.type,
    is_default: isDefaultSource(source),
    status: CONNECTOR_TYPES.some((type) => type === source.type) ? statusOf(connection) : 'connected',
    import_status: phaseOf(connection),
    import_started: connection?.run?.startedAt ?? null,
    created_at: source.created_at.toISOString(),
    updated_at: source.updated_at.toISOString(),
  };
}
