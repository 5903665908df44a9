import type { MigrationInterface, QueryRunner } from 'typeorm';
import { confineToWorkspace } from './building-blocks';

const COLLECTIONS = [
  'plans',
  'metrics',
  'coupons',
  'customers',
  'subscriptions',
  'invoices',
  'payment_methods',
  'payments',
  'credit_notes',
  'refunds',
  'letters',
].map((name) => `billing_${name}`);
const TABLES = [
  ...COLLECTIONS,
  'billing_usage',
  'billing_settings',
  'billing_requests',
  'billing_portal_sessions',
];

/** Each index starts with its own column, so that no statistics can make one pass for another. */
const collection = (table: string): string => `
  CREATE TABLE ${table} (
    workspace_id uuid NOT NULL,
    id text COLLATE "C" NOT NULL,
    customer_id text COLLATE "C",
    written_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    value jsonb NOT NULL,
    PRIMARY KEY (id, workspace_id)
  );
  CREATE INDEX ${table}_by_customer ON ${table} (customer_id) WHERE customer_id IS NOT NULL;
  CREATE INDEX ${table}_by_age ON ${table} (written_at);`;

/** What an issued invoice says. What has become of it since is not among these. */
const ISSUED_FIELDS = [
  ...[
    'number',
    'customerId',
    'subscriptionId',
    'currency',
    'charges',
    'subtotal',
    'tax',
    'taxLines',
    'taxNote',
  ],
  ...['total', 'balanceApplied', 'seller', 'buyer', 'periodStart', 'periodEnd', 'issuedAt', 'dueDate'],
];

export class Billing1797724800009 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ${COLLECTIONS.map(collection).join('')}

      CREATE UNIQUE INDEX billing_invoices_by_number ON billing_invoices ((value ->> 'number'), workspace_id);
      CREATE FUNCTION refuse_to_change_issued() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
          IF TG_OP = 'DELETE' OR EXISTS (
            SELECT FROM unnest('{${ISSUED_FIELDS.join()}}'::text[]) field
            WHERE OLD.value -> field IS DISTINCT FROM NEW.value -> field
          ) THEN RAISE EXCEPTION 'An issued invoice cannot be changed'; END IF;
          RETURN NEW;
        END $$;
      CREATE TRIGGER issued_is_final BEFORE UPDATE OR DELETE ON billing_invoices FOR EACH ROW
        WHEN (OLD.value ->> 'number' IS NOT NULL) EXECUTE FUNCTION refuse_to_change_issued();

      CREATE TABLE billing_usage (
        workspace_id uuid NOT NULL,
        subscription_id text COLLATE "C" NOT NULL,
        id text COLLATE "C" NOT NULL,
        metric_id text COLLATE "C" NOT NULL,
        quantity numeric NOT NULL,
        at_ms bigint NOT NULL,
        is_billed boolean NOT NULL,
        metadata jsonb,
        PRIMARY KEY (id, subscription_id, workspace_id)
      );
      CREATE INDEX billing_usage_by_time ON billing_usage (subscription_id, is_billed, at_ms);

      CREATE TABLE billing_settings (
        workspace_id uuid PRIMARY KEY REFERENCES workspaces,
        source_id uuid NOT NULL,
        value jsonb NOT NULL,
        last_invoice_number bigint NOT NULL DEFAULT 0,
        last_credit_note_number bigint NOT NULL DEFAULT 0
      ) WITH (fillfactor = 50);

      CREATE TABLE billing_requests (
        workspace_id uuid NOT NULL,
        key_hash text COLLATE "C" NOT NULL,
        fingerprint text NOT NULL,
        outcome json NOT NULL,
        answer json,
        written_at timestamptz NOT NULL DEFAULT clock_timestamp(),
        PRIMARY KEY (key_hash, workspace_id)
      );
      CREATE INDEX billing_requests_by_age ON billing_requests (written_at);

      CREATE TABLE billing_portal_sessions (
        workspace_id uuid NOT NULL,
        token_hash text PRIMARY KEY,
        customer_id text NOT NULL,
        return_url text,
        setup jsonb,
        expires_at_ms bigint NOT NULL
      );
      CREATE INDEX billing_portal_sessions_by_expiry ON billing_portal_sessions (expires_at_ms);

      ${TABLES.map((table) => confineToWorkspace(table)).join('')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`DROP TABLE ${TABLES.join(', ')}; DROP FUNCTION refuse_to_change_issued`);
  }
}
