import { EntitySchema } from 'typeorm';

export interface Workspace {
  id: string;
  name: string;
  /** Marks the two workspaces that Runrate makes itself. */
  purpose: 'operator' | 'demo' | null;
  created_at: Date;
}

export interface ApiKey {
  id: string;
  workspace_id: string;
  name: string;
  key_hash: string;
  /** Its first characters, by which people recognise it. */
  hint: string;
  role: string;
  scopes: string[];
  /** The id of a person or a key. */
  created_by: string | null;
  created_at: Date;
  expires_at: Date | null;
  last_used_at: Date | null;
  revoked_at: Date | null;
}

export const workspaceEntity = new EntitySchema<Workspace>({
  name: 'workspaces',
  columns: {
    id: { type: 'uuid', primary: true },
    name: { type: 'text' },
    purpose: { type: 'text', nullable: true },
    created_at: { type: 'timestamptz' },
  },
});

export const apiKeyEntity = new EntitySchema<ApiKey>({
  name: 'api_keys',
  columns: {
    id: { type: 'uuid', primary: true },
    workspace_id: { type: 'uuid' },
    name: { type: 'text' },
    key_hash: { type: 'text' },
    hint: { type: 'text' },
    role: { type: 'text' },
    scopes: { type: 'text', array: true },
    created_by: { type: 'text', nullable: true },
    created_at: { type: 'timestamptz' },
    expires_at: { type: 'timestamptz', nullable: true },
    last_used_at: { type: 'timestamptz', nullable: true },
    revoked_at: { type: 'timestamptz', nullable: true },
  },
});

export const ACCESS_ENTITIES = [workspaceEntity, apiKeyEntity];
