import { Inject, Injectable } from '@nestjs/common';
import { CONFIG, type Config } from '#platform/config';
import { Database } from '#platform/database';
import { ApiError } from '#platform/http';
import { lagOf } from '#platform/log';

const RETRY_AFTER_SECONDS = 5;

/** Holds back a workspace's imports while its reports are too far behind. Other workspaces go on. */
@Injectable()
export class Backpressure {
  constructor(
    private readonly database: Database,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  async admit(workspaceId: string): Promise<void> {
    const bound = this.config.maxBacklogEvents;
    const backlog = await this.database.inWorkspace(workspaceId, async (tx) => {
      const lag = await lagOf(tx, 'projections');
      // A projector may be waiting for this very import to end.
      if (lag > bound) await tx.notify('runrate_awaited');
      return lag;
    });
    if (backlog <= bound) return;
    throw new ApiError(
      429,
      'backlog_full',
      `Reports are ${backlog} events behind, over the bound of ${bound}. Nothing was stored; send the request again later.`,
      { 'retry-after': String(RETRY_AFTER_SECONDS) },
    );
  }
}
