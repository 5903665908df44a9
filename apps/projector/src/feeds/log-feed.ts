import { Injectable } from '@nestjs/common';
import { Database, type WorkspaceTransaction } from '#platform/database';
import type { LogEntry } from '#domain/events';
import { readEntries } from '#platform/log';
import { Feed, type LaggingShard, MAX_EVENTS_PER_PASS } from './feed';

/** Reads the log straight from PostgreSQL. Copies of the projector share the work by the shards' locks. */
@Injectable()
export class LogFeed extends Feed {
  readonly isFull = false;

  constructor(private readonly database: Database) {
    super();
  }

  ready(findLagging: () => Promise<LaggingShard[]>): Promise<LaggingShard[]> {
    return findLagging();
  }

  read(tx: WorkspaceTransaction, { shard }: LaggingShard, position: number): Promise<LogEntry[]> {
    return readEntries(tx, shard, position, { maxEvents: MAX_EVENTS_PER_PASS });
  }

  onArrival(listener: () => void): void {
    this.database.notifications.listen('runrate_appended', listener);
  }
}
