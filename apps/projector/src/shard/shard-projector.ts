import { Injectable } from '@nestjs/common';
import { SpanKind } from '@opentelemetry/api';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import { countEvents } from '#platform/log';
import { TraceSpans } from '#platform/telemetry';
import { Feed, type LaggingShard } from '../feeds/feed';
import { projectedEvents } from '../counters';
import { applyEntries } from './apply-entries';
import { lockShard, saveProgress } from './progress';
import { upgradeShard } from './upgrade';

@Injectable()
export class ShardProjector {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly feed: Feed,
  ) {}

  /** The output and the position commit together, under the shard's lock, so that nothing is applied twice. */
  async advance(lagging: LaggingShard): Promise<void> {
    const { workspace_id: workspaceId, shard } = lagging;
    const clockReading = await this.clock.now();
    const spans = new TraceSpans('project', SpanKind.CONSUMER, { 'runrate.shard': shard });
    const applied = await spans.around(() =>
      this.database.inWorkspace(workspaceId, async (tx) => {
        const progress = await lockShard(tx, shard);
        const entries = await this.feed.read(tx, lagging, progress.position);
        const asOf = progress.as_of_ms ?? clockReading;
        const clockWentBack = asOf > clockReading + this.clock.skewMs;
        const now = clockWentBack ? clockReading : Math.max(asOf, clockReading);
        const isDue = progress.due_at_ms !== null && progress.due_at_ms <= now;
        const isUpgraded = await upgradeShard(tx, shard, progress, clockReading);
        if (entries.length === 0 && !isDue && !clockWentBack && !isUpgraded) return [];

        for (const { traceparent } of entries) spans.continue(traceparent);
        await spans.within(() =>
          applyEntries(tx, shard, entries, progress, { now, clockWentBack, isReplay: false }),
        );
        await saveProgress(tx, shard, {
          ...progress,
          position: entries.at(-1)?.position ?? progress.position,
          event_count: progress.event_count + countEvents(entries),
          as_of_ms: now,
        });
        return entries;
      }),
    );
    for (const { viaKafka, eventCount } of applied)
      projectedEvents.inc({ origin: viaKafka ? 'kafka' : 'log' }, eventCount);
  }
}
