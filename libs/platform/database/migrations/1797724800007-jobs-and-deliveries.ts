import type { MigrationInterface, QueryRunner } from 'typeorm';
import { confineToWorkspace, showToScheduler } from './building-blocks';

const TABLES = ['jobs', 'endpoints', 'deliveries', 'mails', 'notification_settings'];

export class JobsAndDeliveries1797724800007 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE jobs (
        workspace_id uuid NOT NULL,
        queue text COLLATE "C" NOT NULL,
        kind text COLLATE "C" NOT NULL,
        subject text COLLATE "C" NOT NULL,
        lane text COLLATE "C" NOT NULL,
        due_at_ms bigint NOT NULL,
        queued_at timestamptz NOT NULL DEFAULT clock_timestamp(),
        version uuid NOT NULL DEFAULT gen_random_uuid(),
        failures integer NOT NULL DEFAULT 0,
        holder uuid,
        held_until timestamptz,
        PRIMARY KEY (workspace_id, queue, kind, subject)
      );
      CREATE INDEX jobs_by_due_time ON jobs (due_at_ms);
      CREATE INDEX jobs_by_lane ON jobs (lane, workspace_id, queue, due_at_ms, queued_at);
      CREATE INDEX jobs_held ON jobs (lane) WHERE held_until IS NOT NULL;
      ${showToScheduler('jobs')}

      CREATE TABLE endpoints (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        id text NOT NULL,
        kind text NOT NULL,
        name text,
        url text,
        sealed_secret text,
        events text[] NOT NULL,
        is_enabled boolean NOT NULL,
        created_at timestamptz NOT NULL,
        PRIMARY KEY (workspace_id, id)
      );

      CREATE TABLE deliveries (
        workspace_id uuid NOT NULL,
        id text COLLATE "C" PRIMARY KEY,
        endpoint_id text NOT NULL,
        event text NOT NULL,
        payload text NOT NULL,
        source_id uuid,
        customer_id text COLLATE "C",
        status text NOT NULL DEFAULT 'pending',
        failures integer NOT NULL DEFAULT 0,
        replays integer NOT NULL DEFAULT 0,
        attempts jsonb NOT NULL DEFAULT '[]',
        next_attempt_at timestamptz,
        created_at timestamptz NOT NULL,
        written_at timestamptz NOT NULL DEFAULT clock_timestamp()
      );
      CREATE INDEX deliveries_by_age ON deliveries (workspace_id, created_at);
      CREATE INDEX deliveries_by_customer ON deliveries (customer_id);

      CREATE TABLE mails (
        workspace_id uuid NOT NULL,
        id uuid PRIMARY KEY,
        content text NOT NULL,
        is_sealed boolean NOT NULL,
        failures integer NOT NULL DEFAULT 0
      );

      CREATE TABLE notification_settings (
        workspace_id uuid PRIMARY KEY REFERENCES workspaces,
        value jsonb NOT NULL,
        alerted_months jsonb NOT NULL DEFAULT '{}'
      );

      ${TABLES.map((table) => confineToWorkspace(table)).join('')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`DROP TABLE ${TABLES.join(', ')}`);
  }
}
