import type { MigrationInterface, QueryRunner } from 'typeorm';
import { confineToWorkspace, showToScheduler } from './building-blocks';

export class Kafka1797724800004 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE relay_positions (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        shard smallint NOT NULL,
        position bigint NOT NULL,
        event_count bigint NOT NULL,
        sent_at timestamptz NOT NULL,
        kafka_partition integer NOT NULL,
        kafka_offset bigint NOT NULL,
        PRIMARY KEY (workspace_id, shard)
      ) WITH (fillfactor = 50);
      ${confineToWorkspace('relay_positions')}
      ${showToScheduler('relay_positions')}

      CREATE TABLE set_aside_messages (
        workspace_id uuid NOT NULL REFERENCES workspaces,
        kafka_partition integer NOT NULL,
        kafka_offset bigint NOT NULL,
        reason text NOT NULL,
        PRIMARY KEY (workspace_id, kafka_partition, kafka_offset)
      );
      ${confineToWorkspace('set_aside_messages')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE set_aside_messages, relay_positions');
  }
}
