import type { MigrationInterface, QueryRunner } from 'typeorm';
import { confineToWorkspace } from './building-blocks';

const TABLES = ['corrections', 'closed_months', 'former_fx_rates', 'former_definitions'];

export class Audit1797724800011 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE corrections (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        id text NOT NULL,
        number integer NOT NULL,
        source_id uuid NOT NULL,
        customer_id text COLLATE "C" NOT NULL,
        into_customer_id text COLLATE "C",
        correction jsonb NOT NULL,
        author_name text NOT NULL,
        created_at timestamptz NOT NULL,
        undone_at timestamptz,
        undone_by jsonb,
        undo_reason text,
        PRIMARY KEY (workspace_id, id),
        UNIQUE (workspace_id, number)
      );
      CREATE INDEX corrections_by_customer ON corrections (workspace_id, customer_id);
      CREATE INDEX corrections_by_host ON corrections (workspace_id, into_customer_id) WHERE into_customer_id IS NOT NULL;

      CREATE TABLE closed_months (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        month date NOT NULL,
        closed_at timestamptz NOT NULL,
        closed_by jsonb NOT NULL,
        currency text NOT NULL,
        mrr bigint NOT NULL,
        announced_mrr bigint NOT NULL,
        PRIMARY KEY (workspace_id, month)
      );

      CREATE TABLE former_fx_rates (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        number bigint NOT NULL,
        origin text NOT NULL,
        from_currency text NOT NULL,
        to_currency text NOT NULL,
        replaced_at timestamptz NOT NULL,
        rates json NOT NULL,
        PRIMARY KEY (workspace_id, number)
      );
      CREATE POLICY downloaded ON former_fx_rates FOR SELECT USING (origin = 'download');

      CREATE TABLE former_definitions (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        number bigint NOT NULL,
        kind text NOT NULL,
        id uuid NOT NULL,
        replaced_at timestamptz NOT NULL,
        value jsonb,
        PRIMARY KEY (workspace_id, number)
      );

      ${TABLES.map((table) => confineToWorkspace(table)).join('')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`DROP TABLE ${TABLES.join(', ')}`);
  }
}
