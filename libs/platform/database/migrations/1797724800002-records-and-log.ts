import type { MigrationInterface, QueryRunner } from 'typeorm';
import { confineToWorkspace, showToScheduler, storeLargeValuesFast } from './building-blocks';

const TABLES = ['log_entries', 'log_heads', 'invoices', 'plans', 'customers', 'settings', 'data_sources'];

/**
 * Records have no foreign keys: a workspace's writes take turns, and a check per row would double an import.
 * Their keys leave out the workspace, which the source implies, since every comparison would pay for it.
 */
export class RecordsAndLog1797724800002 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE data_sources (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        id uuid NOT NULL,
        name text NOT NULL,
        type text NOT NULL,
        created_at timestamptz NOT NULL,
        updated_at timestamptz NOT NULL,
        referents_version uuid NOT NULL DEFAULT gen_random_uuid(),
        PRIMARY KEY (workspace_id, id)
      );

      CREATE TABLE settings (
        workspace_id uuid PRIMARY KEY REFERENCES workspaces,
        value jsonb NOT NULL
      );

      CREATE TABLE customers (
        workspace_id uuid NOT NULL,
        source_id uuid NOT NULL,
        id text COLLATE "C" NOT NULL,
        currency text,
        record text NOT NULL,
        PRIMARY KEY (source_id, id)
      );

      CREATE TABLE plans (
        workspace_id uuid NOT NULL,
        source_id uuid NOT NULL,
        id text COLLATE "C" NOT NULL,
        currency text NOT NULL,
        record text NOT NULL,
        PRIMARY KEY (source_id, id)
      );

      CREATE TABLE invoices (
        workspace_id uuid NOT NULL,
        source_id uuid NOT NULL,
        id text COLLATE "C" NOT NULL,
        customer_id text COLLATE "C" NOT NULL,
        plan_id text COLLATE "C",
        record text NOT NULL,
        PRIMARY KEY (source_id, id)
      );
      -- Not led by the workspace: on stale statistics, the planner would use such an index to look up ids.
      CREATE INDEX invoices_by_customer ON invoices (customer_id);

      CREATE TABLE log_heads (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        shard smallint NOT NULL,
        position bigint NOT NULL,
        event_count bigint NOT NULL,
        PRIMARY KEY (workspace_id, shard)
      ) WITH (fillfactor = 50);
      ${showToScheduler('log_heads')}

      CREATE TABLE log_entries (
        workspace_id uuid NOT NULL,
        shard smallint NOT NULL,
        position bigint NOT NULL,
        id uuid NOT NULL DEFAULT gen_random_uuid(),
        recorded_at timestamptz NOT NULL,
        traceparent text,
        type text NOT NULL,
        version smallint NOT NULL,
        source_id uuid,
        event_count integer NOT NULL,
        events text NOT NULL,
        personal jsonb,
        PRIMARY KEY (workspace_id, shard, position)
      );
      -- Looking back reads these few among very many.
      CREATE INDEX log_entries_but_invoices ON log_entries (workspace_id, type, recorded_at) WHERE type NOT LIKE '%invoice.%';
      ${storeLargeValuesFast('log_entries', 'events')}
      ${storeLargeValuesFast('log_entries', 'personal')}

      ${TABLES.map((table) => confineToWorkspace(table)).join('')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`DROP TABLE ${TABLES.join(', ')}`);
  }
}
