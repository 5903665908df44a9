import { EntitySchema } from 'typeorm';

export const SOURCE_TYPES = ['api', 'csv', 'stripe', 'chargebee', 'recurly', 'google-sheets'] as const;

export interface DataSource {
  workspace_id: string;
  id: string;
  name: string;
  /** The billing service makes the one of type `billing`, and alone writes its records. */
  type: (typeof SOURCE_TYPES)[number] | 'billing';
  created_at: Date;
  updated_at: Date;
}

export const dataSourceEntity = new EntitySchema<DataSource>({
  name: 'data_sources',
  columns: {
    workspace_id: { type: 'uuid', primary: true },
    id: { type: 'uuid', primary: true },
    name: { type: 'text' },
    type: { type: 'text' },
    created_at: { type: 'timestamptz' },
    updated_at: { type: 'timestamptz' },
  },
});

/** The source for records that name none shares its workspace's id. */
export function isDefaultSource(source: DataSource): boolean {
  return source.id === source.workspace_id;
}
