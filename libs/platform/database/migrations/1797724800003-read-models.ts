import type { MigrationInterface, QueryRunner } from 'typeorm';
import { confineToWorkspace, showToScheduler, storeLargeValuesFast } from './building-blocks';

const TABLES = [
  'set_aside_entries',
  'period_tallies',
  'movements',
  'report_plans',
  'report_customers',
  'ledgers',
  'shard_corrections',
  'shard_rules',
  'projections',
];

export class ReadModels1797724800003 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE projections (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        shard smallint NOT NULL,
        position bigint NOT NULL DEFAULT 0,
        event_count bigint NOT NULL DEFAULT 0,
        epoch uuid NOT NULL DEFAULT gen_random_uuid(),
        revision bigint NOT NULL DEFAULT 0,
        slots integer NOT NULL DEFAULT 0,
        as_of_ms bigint,
        due_at_ms bigint,
        PRIMARY KEY (workspace_id, shard)
      ) WITH (fillfactor = 50);
      ${showToScheduler('projections')}

      CREATE TABLE shard_rules (
        workspace_id uuid NOT NULL,
        shard smallint NOT NULL,
        settings jsonb NOT NULL,
        plan_intervals json NOT NULL,
        currencies text[] NOT NULL,
        PRIMARY KEY (workspace_id, shard)
      );

      CREATE TABLE shard_corrections (
        workspace_id uuid NOT NULL,
        shard smallint NOT NULL,
        id text NOT NULL,
        position bigint NOT NULL,
        correction json NOT NULL,
        PRIMARY KEY (workspace_id, shard, id)
      );

      CREATE TABLE ledgers (
        workspace_id uuid NOT NULL,
        shard smallint NOT NULL,
        source_id uuid NOT NULL,
        customer_id text COLLATE "C" NOT NULL,
        slot integer NOT NULL,
        revision bigint NOT NULL,
        is_copy boolean NOT NULL,
        has_arrears boolean NOT NULL,
        has_refunds boolean NOT NULL,
        settled_at_ms bigint,
        due_at_ms bigint,
        movements text NOT NULL,
        corrected text,
        stamps text NOT NULL,
        former text NOT NULL,
        lines text NOT NULL,
        PRIMARY KEY (workspace_id, shard, source_id, customer_id)
      );
      CREATE INDEX ledgers_by_due_time ON ledgers (workspace_id, shard, due_at_ms) WHERE due_at_ms IS NOT NULL;
      CREATE INDEX ledgers_by_revision ON ledgers (workspace_id, revision, shard);
      ${['lines', 'movements', 'corrected', 'stamps', 'former'].map((column) => storeLargeValuesFast('ledgers', column)).join('')}

      CREATE TABLE report_customers (
        workspace_id uuid NOT NULL,
        shard smallint NOT NULL,
        source_id uuid NOT NULL,
        id text COLLATE "C" NOT NULL,
        slot integer,
        has_profile boolean NOT NULL DEFAULT false,
        left_out text,
        name text,
        email text,
        country text,
        state text,
        currency text,
        created_date text COLLATE "C",
        trial_started text COLLATE "C",
        trial_end_date text COLLATE "C",
        custom_variables jsonb NOT NULL DEFAULT '{}',
        billed_currency text,
        paid_started date,
        cancel_date date,
        overdue_date date,
        cancel_reason text,
        payments integer NOT NULL DEFAULT 0,
        mrr jsonb NOT NULL DEFAULT '{}',
        total_paid jsonb NOT NULL DEFAULT '{}',
        subscriptions text NOT NULL DEFAULT '[]',
        scheduled text,
        set_aside_reason text,
        search_text text COLLATE "C" NOT NULL DEFAULT '',
        PRIMARY KEY (workspace_id, source_id, id)
      );
      CREATE INDEX report_customers_set_aside ON report_customers (workspace_id) WHERE set_aside_reason IS NOT NULL;

      CREATE TABLE report_plans (
        workspace_id uuid NOT NULL,
        shard smallint NOT NULL,
        source_id uuid NOT NULL,
        id text COLLATE "C" NOT NULL,
        name text NOT NULL,
        product_name text,
        billing_freq text NOT NULL,
        billing_freq_count integer NOT NULL,
        currency text NOT NULL,
        PRIMARY KEY (workspace_id, source_id, id)
      );

      CREATE TABLE movements (
        workspace_id uuid NOT NULL,
        shard smallint NOT NULL,
        source_id uuid NOT NULL,
        customer_id text COLLATE "C" NOT NULL,
        day date NOT NULL,
        currency text COLLATE "C" NOT NULL,
        type text,
        subtype text,
        mrr_change bigint NOT NULL,
        mrr_after bigint NOT NULL,
        quantity_change bigint NOT NULL,
        customer_count_change smallint NOT NULL,
        known_day date,

        lines text NOT NULL,
        PRIMARY KEY (workspace_id, customer_id, source_id, day, currency)
      );

      CREATE TABLE period_tallies (
        workspace_id uuid NOT NULL,
        shard smallint NOT NULL,
        "interval" text COLLATE "C" NOT NULL,
        first_day date NOT NULL,
        currency text COLLATE "C" NOT NULL,
        "new" numeric NOT NULL,
        expansion numeric NOT NULL,
        contraction numeric NOT NULL,
        churn numeric NOT NULL,
        reactivation numeric NOT NULL,
        new_customers integer NOT NULL,
        expansion_customers integer NOT NULL,
        contraction_customers integer NOT NULL,
        churn_customers integer NOT NULL,
        reactivation_customers integer NOT NULL,
        customers_diff integer NOT NULL,
        quantity_diff bigint NOT NULL,
        opening_customers_lost integer NOT NULL,
        opening_net_change numeric NOT NULL,
        opening_gross_loss numeric NOT NULL,
        PRIMARY KEY (workspace_id, "interval", first_day, currency, shard)
      ) WITH (fillfactor = 70);

      CREATE TABLE set_aside_entries (
        workspace_id uuid NOT NULL,
        shard smallint NOT NULL,
        position bigint NOT NULL,
        type text NOT NULL,
        event_count integer NOT NULL,
        reason text NOT NULL,
        PRIMARY KEY (workspace_id, shard, position)
      );

      ${TABLES.map((table) => confineToWorkspace(table)).join('')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`DROP TABLE ${TABLES.join(', ')}`);
  }
}
