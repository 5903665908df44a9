import type { MigrationInterface, QueryRunner } from 'typeorm';
import { appendOnly, confineToWorkspace } from './building-blocks';

const TABLES = [
  'people',
  'person_sessions',
  'person_tokens',
  'attempt_counts',
  'members',
  'roles',
  'activity',
  'secret_keys',
];

/** A person can belong to many workspaces, so people and their credentials are rows of the operator's. */
export class PeopleAndActivity1797724800006 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE api_keys
        ADD role text NOT NULL DEFAULT 'owner',
        ADD scopes text[] NOT NULL DEFAULT '{}',
        ADD hint text NOT NULL DEFAULT '',
        ADD profile jsonb NOT NULL DEFAULT '{}',
        ADD created_by text,
        ADD expires_at timestamptz,
        ADD last_used_at timestamptz,
        ADD revoked_at timestamptz;
      ALTER TABLE api_keys ALTER role DROP DEFAULT;
      CREATE INDEX api_keys_by_workspace ON api_keys (workspace_id);

      CREATE TABLE people (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        id uuid PRIMARY KEY,
        email text NOT NULL UNIQUE,
        password_hash text NOT NULL,
        profile jsonb NOT NULL,
        is_verified boolean NOT NULL,
        created_at timestamptz NOT NULL,
        last_login timestamptz
      );

      CREATE TABLE person_sessions (
        workspace_id uuid NOT NULL,
        id uuid PRIMARY KEY,
        person_id uuid NOT NULL,
        token_hash text NOT NULL UNIQUE,
        ip_address text,
        user_agent text,
        created_at timestamptz NOT NULL,
        expires_at timestamptz NOT NULL
      );
      CREATE INDEX person_sessions_by_person ON person_sessions (person_id);

      CREATE TABLE person_tokens (
        workspace_id uuid NOT NULL,
        token_hash text PRIMARY KEY,
        purpose text NOT NULL,
        person_id uuid,
        expires_at timestamptz NOT NULL
      );

      CREATE TABLE attempt_counts (
        workspace_id uuid NOT NULL,
        subject_hash text PRIMARY KEY,
        attempts integer NOT NULL,
        resets_at timestamptz NOT NULL
      );
      CREATE INDEX attempt_counts_by_reset ON attempt_counts (resets_at);

      CREATE TABLE members (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        id uuid PRIMARY KEY,
        email text NOT NULL,
        person_id uuid,
        role text NOT NULL,
        permissions text[] NOT NULL,
        invitation_hash text,
        invitation_expires_at timestamptz,
        created_at timestamptz NOT NULL,
        UNIQUE (workspace_id, email)
      );
      CREATE INDEX members_by_person ON members (person_id);
      CREATE POLICY own_memberships ON members FOR SELECT
        USING (person_id = (SELECT nullif(current_setting('runrate.person_id', true), '')::uuid));

      CREATE TABLE roles (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        name text NOT NULL,
        description text,
        permissions text[] NOT NULL,
        PRIMARY KEY (workspace_id, name)
      );

      CREATE TABLE activity (
        workspace_id uuid NOT NULL,
        id uuid NOT NULL,
        created_at timestamptz NOT NULL,
        -- Orders entries that share a business time.
        written_at timestamptz NOT NULL DEFAULT clock_timestamp(),
        action text NOT NULL,
        method text NOT NULL,
        route text NOT NULL,
        resource_id text,
        actor_type text NOT NULL,
        actor_id text NOT NULL,
        actor_name text NOT NULL,
        ip_address text,
        user_agent text,
        metadata jsonb NOT NULL,
        PRIMARY KEY (workspace_id, written_at, id)
      );
      ${appendOnly('activity')}

      CREATE TABLE secret_keys (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        id text NOT NULL,
        locked_by text NOT NULL,
        locked_key text NOT NULL,
        created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
        PRIMARY KEY (id, locked_by)
      );

      ${TABLES.map((table) => confineToWorkspace(table)).join('')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE ${TABLES.join(', ')};
      DROP INDEX api_keys_by_workspace;
      ALTER TABLE api_keys DROP role, DROP scopes, DROP hint, DROP profile, DROP created_by, DROP expires_at,
        DROP last_used_at, DROP revoked_at`);
  }
}
