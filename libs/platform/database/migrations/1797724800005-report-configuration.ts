import type { MigrationInterface, QueryRunner } from 'typeorm';
import { confineToWorkspace } from './building-blocks';

const TABLES = ['fx_rates', 'fx_downloads', 'plan_groups', 'segments'];

export class ReportConfiguration1797724800005 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE fx_rates (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        origin text NOT NULL CHECK (origin IN ('manual', 'ecb', 'download')),
        from_currency text NOT NULL,
        to_currency text NOT NULL,
        rates json NOT NULL,
        PRIMARY KEY (workspace_id, origin, from_currency, to_currency)
      );
      -- The ECB's rates are public, so the operator's one download serves every workspace.
      CREATE POLICY downloaded ON fx_rates FOR SELECT USING (origin = 'download');

      CREATE TABLE fx_downloads (
        workspace_id uuid PRIMARY KEY REFERENCES workspaces,
        due_at_ms bigint NOT NULL
      );

      CREATE TABLE plan_groups (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        id uuid NOT NULL,
        name text NOT NULL,
        plan_ids text[] NOT NULL,
        PRIMARY KEY (workspace_id, id)
      );

      CREATE TABLE segments (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        id uuid NOT NULL,
        name text NOT NULL,
        description text,
        filters jsonb NOT NULL,
        mode text NOT NULL,
        PRIMARY KEY (workspace_id, id)
      );

      ${TABLES.map((table) => confineToWorkspace(table)).join('')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`DROP TABLE ${TABLES.join(', ')}`);
  }
}
