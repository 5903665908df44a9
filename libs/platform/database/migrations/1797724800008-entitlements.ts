import type { MigrationInterface, QueryRunner } from 'typeorm';
import { appendOnly, confineToWorkspace } from './building-blocks';

const TABLES = [
  ...['features', 'packages', 'holders', 'grants', 'boosts', 'meters', 'usage', 'history'].map(
    (name) => `entitlement_${name}`,
  ),
  'stored_bytes',
];

/** A holder is `customer:<id>`, `namespace:<id>` or `user:<id>`. */
export class Entitlements1797724800008 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE entitlement_features (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        code text COLLATE "C" NOT NULL,
        name text NOT NULL,
        type text NOT NULL,
        reset_type text NOT NULL,
        rolling_window_days integer,
        parent text COLLATE "C",
        category text NOT NULL,
        PRIMARY KEY (workspace_id, code)
      );

      CREATE TABLE entitlement_packages (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        code text COLLATE "C" NOT NULL,
        name text NOT NULL,
        is_base_package boolean NOT NULL,
        features jsonb NOT NULL,
        PRIMARY KEY (workspace_id, code)
      );

      CREATE TABLE entitlement_holders (
        workspace_id uuid NOT NULL,
        holder text COLLATE "C" NOT NULL,
        email text,
        customer_id text,
        user_id text,
        is_suspended boolean NOT NULL DEFAULT false,
        anchor_ms bigint,
        PRIMARY KEY (workspace_id, holder)
      );

      CREATE TABLE entitlement_grants (
        workspace_id uuid NOT NULL,
        id text COLLATE "C" PRIMARY KEY,
        holder text COLLATE "C" NOT NULL,
        package_code text COLLATE "C" NOT NULL,
        is_base boolean NOT NULL,
        status text NOT NULL,
        anchor_ms bigint NOT NULL,
        expires_at_ms bigint,
        source text NOT NULL,
        external_id text,
        metadata jsonb NOT NULL,
        created_at_ms bigint NOT NULL,
        written_at timestamptz NOT NULL DEFAULT clock_timestamp()
      );
      CREATE INDEX entitlement_grants_by_holder ON entitlement_grants (holder, workspace_id);

      CREATE TABLE entitlement_boosts (
        workspace_id uuid NOT NULL,
        id text COLLATE "C" PRIMARY KEY,
        holder text COLLATE "C" NOT NULL,
        feature text COLLATE "C" NOT NULL,
        boost_type text NOT NULL,
        limit_value bigint,
        duration_type text NOT NULL,
        status text NOT NULL,
        expires_at_ms bigint,
        created_at_ms bigint NOT NULL,
        written_at timestamptz NOT NULL DEFAULT clock_timestamp()
      );
      CREATE INDEX entitlement_boosts_by_holder ON entitlement_boosts (holder, workspace_id);

      CREATE TABLE entitlement_meters (
        workspace_id uuid NOT NULL,
        holder text COLLATE "C" NOT NULL,
        pool text COLLATE "C" NOT NULL,
        consumed bigint NOT NULL,
        released bigint NOT NULL,
        window_start_ms bigint NOT NULL,
        last_at_ms bigint NOT NULL,
        alerted_at_ms jsonb NOT NULL,
        PRIMARY KEY (holder, workspace_id, pool)
      ) WITH (fillfactor = 70);

      -- The two indexes start with different columns, so that no statistics can make one pass for the other.
      CREATE TABLE entitlement_usage (
        workspace_id uuid NOT NULL,
        holder text COLLATE "C" NOT NULL,
        feature text COLLATE "C" NOT NULL,
        id text COLLATE "C" NOT NULL,
        quantity bigint NOT NULL,
        meter_holder text COLLATE "C" NOT NULL,
        pool text COLLATE "C" NOT NULL,
        at_ms bigint NOT NULL,
        consumed_after bigint NOT NULL,
        actor_id text,
        metadata jsonb,
        PRIMARY KEY (holder, id, feature, workspace_id)
      );
      CREATE INDEX entitlement_usage_by_time ON entitlement_usage (meter_holder, pool, workspace_id, at_ms, consumed_after);
      ${appendOnly('entitlement_usage')}

      CREATE TABLE entitlement_history (
        workspace_id uuid NOT NULL,
        id uuid NOT NULL DEFAULT gen_random_uuid(),
        written_at timestamptz NOT NULL DEFAULT clock_timestamp(),
        at_ms bigint NOT NULL,
        holder text COLLATE "C",
        action text NOT NULL,
        resource_id text,
        actor_id text,
        details jsonb NOT NULL,
        PRIMARY KEY (workspace_id, written_at, id)
      );
      CREATE INDEX entitlement_history_by_holder ON entitlement_history (holder);
      ${appendOnly('entitlement_history')}

      CREATE TABLE stored_bytes (
        workspace_id uuid NOT NULL,
        source_id uuid NOT NULL,
        bytes bigint NOT NULL,
        PRIMARY KEY (workspace_id, source_id)
      ) WITH (fillfactor = 50);

      ${TABLES.map((table) => confineToWorkspace(table)).join('')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`DROP TABLE ${TABLES.join(', ')}`);
  }
}
