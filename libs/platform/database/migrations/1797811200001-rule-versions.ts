import type { MigrationInterface, QueryRunner } from 'typeorm';
import { confineToWorkspace } from './building-blocks';

export class RuleVersions1797811200001 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    // Rows that exist take the first default, which needs no update across workspaces.
    await runner.query(`
      ALTER TABLE workspaces ADD first_rules_version smallint NOT NULL DEFAULT 1;
      ALTER TABLE workspaces ALTER first_rules_version SET DEFAULT 2;
      ALTER TABLE projections ADD rules_version smallint NOT NULL DEFAULT 1;
      ALTER TABLE closed_months
        ADD rules_version smallint NOT NULL DEFAULT 1,
        ADD announced_rules_version smallint NOT NULL DEFAULT 1;
      ALTER TABLE movements ADD subtype_detail text;
      ALTER TABLE report_customers ADD is_paused boolean NOT NULL DEFAULT false;

      CREATE TABLE upgrade_changes (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        source_id uuid NOT NULL,
        customer_id text COLLATE "C" NOT NULL,
        rules_version smallint NOT NULL,
        upgraded_at_ms bigint NOT NULL,
        before text NOT NULL,
        after text NOT NULL,
        PRIMARY KEY (workspace_id, source_id, customer_id, rules_version)
      );
      ${confineToWorkspace('upgrade_changes')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE upgrade_changes;
      ALTER TABLE report_customers DROP is_paused;
      ALTER TABLE movements DROP subtype_detail;
      ALTER TABLE closed_months DROP rules_version, DROP announced_rules_version;
      ALTER TABLE projections DROP rules_version;
      ALTER TABLE workspaces DROP first_rules_version;
    `);
  }
}
