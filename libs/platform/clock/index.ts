import { type Database, sharedRead } from '#platform/database';

/** The one source of business time, in milliseconds since 1970. Ask it outside a transaction. */
export abstract class Clock {
  /** How far apart two machines' readings may be before that counts as the clock going back. */
  abstract readonly skewMs: number;

  abstract now(): Promise<number>;
}

export class SystemClock extends Clock {
  readonly skewMs = 60_000;

  now(): Promise<number> {
    return Promise.resolve(Date.now());
  }
}

/** Stands still until it is set. It lives in the database, so that every service reads the same time. */
export class TestClock extends Clock {
  readonly skewMs = 0;
  private readonly read = sharedRead(() =>
    this.database.peek<{ started_at_ms: number; now_ms: number }>(
      'scheduler',
      'on',
      'SELECT started_at_ms, now_ms FROM test_clock',
    ),
  );

  /** A restart with the same `startedAtMs` resumes where the clock was last set. */
  constructor(
    private readonly database: Database,
    private readonly startedAtMs: number,
  ) {
    super();
  }

  async now(): Promise<number> {
    const stored = (await this.read('now')).find(({ started_at_ms }) => started_at_ms === this.startedAtMs);
    return stored?.now_ms ?? this.startedAtMs;
  }

  set(operatorWorkspaceId: string, nowMs: number): Promise<void> {
    return this.database.inWorkspace(operatorWorkspaceId, (tx) =>
      tx.run(
        `INSERT INTO test_clock (workspace_id, started_at_ms, now_ms) VALUES ($1, $2, $3)
         ON CONFLICT (workspace_id) DO UPDATE SET started_at_ms = $2, now_ms = $3`,
        [operatorWorkspaceId, this.startedAtMs, nowMs],
      ),
    );
  }
}
