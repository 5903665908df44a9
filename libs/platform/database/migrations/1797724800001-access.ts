import type { MigrationInterface, QueryRunner } from 'typeorm';
import { confineToWorkspace, showToScheduler } from './building-blocks';

export class Access1797724800001 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE workspaces (
        id uuid PRIMARY KEY,
        name text NOT NULL,
        purpose text UNIQUE CHECK (purpose IN ('operator', 'demo')),
        created_at timestamptz NOT NULL
      );
      ${confineToWorkspace('workspaces', 'id')}
      ${showToScheduler('workspaces')}

      CREATE TABLE api_keys (
        id uuid PRIMARY KEY,
        workspace_id uuid NOT NULL REFERENCES workspaces,
        name text NOT NULL,
        key_hash text NOT NULL UNIQUE,
        created_at timestamptz NOT NULL
      );
      ${confineToWorkspace('api_keys')}
      -- A request has no workspace until its key is found, and only its bearer knows the hash to ask for.
      CREATE POLICY presented_key ON api_keys FOR SELECT
        USING (key_hash = (SELECT current_setting('runrate.key_hash', true)));

      CREATE TABLE test_clock (
        workspace_id uuid PRIMARY KEY REFERENCES workspaces,
        started_at_ms bigint NOT NULL,
        now_ms bigint NOT NULL
      );
      ${confineToWorkspace('test_clock')}
      ${showToScheduler('test_clock')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE test_clock, api_keys, workspaces');
  }
}
