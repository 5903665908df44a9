import type { MigrationInterface, QueryRunner } from 'typeorm';
import { confineToWorkspace, storeLargeValuesFast } from './building-blocks';

const TABLES = ['connections', 'connector_facts', 'uploads', 'upload_parts', 'hubspot_links', 'looker_feeds'];

export class Connectors1797724800010 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE connections (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        source_id uuid PRIMARY KEY,
        sealed_credentials text,
        state text NOT NULL
      );

      CREATE TABLE connector_facts (
        workspace_id uuid NOT NULL,
        source_id uuid NOT NULL,
        kind text COLLATE "C" NOT NULL,
        id text COLLATE "C" NOT NULL,
        customer_id text COLLATE "C",
        record text NOT NULL,
        fetched_at_ms bigint NOT NULL,
        PRIMARY KEY (source_id, kind, id)
      );
      CREATE INDEX connector_facts_by_customer ON connector_facts (customer_id, source_id);

      CREATE TABLE uploads (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        source_id uuid PRIMARY KEY,
        state text NOT NULL
      );

      CREATE TABLE upload_parts (
        workspace_id uuid NOT NULL,
        source_id uuid NOT NULL,
        kind text NOT NULL,
        place integer NOT NULL,
        bytes bytea NOT NULL,
        PRIMARY KEY (source_id, kind, place)
      );
      ${storeLargeValuesFast('upload_parts', 'bytes')}

      CREATE TABLE hubspot_links (
        workspace_id uuid PRIMARY KEY REFERENCES workspaces,
        sealed_token text NOT NULL,
        portal_id text NOT NULL,
        connected_at timestamptz NOT NULL,
        is_enabled boolean NOT NULL,
        synced_at timestamptz,
        outcome jsonb,
        error text
      );

      CREATE TABLE looker_feeds (
        workspace_id uuid PRIMARY KEY REFERENCES workspaces,
        token_hash text NOT NULL,
        created_at timestamptz NOT NULL
      );

      ${TABLES.map((table) => confineToWorkspace(table)).join('')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`DROP TABLE ${TABLES.join(', ')}`);
  }
}
