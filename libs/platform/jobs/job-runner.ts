import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, type OnApplicationBootstrap, type OnApplicationShutdown } from '@nestjs/common';
import { Clock } from '#platform/clock';
import { Database, PollingLoop } from '#platform/database';
import { counter, logger } from '#platform/telemetry';
import {
  type Claim,
  claimNext,
  finish,
  isWorthWaitingFor,
  LEASE_MS,
  putBack,
  type ReadyLane,
  readyLanes,
  renewLease,
} from './claims';
import type { QueueName } from './schedule';

const POLL_MS = 1_000;
const SETTLE_MS = 20_000;
const JOBS_PER_TURN = 100;
const LONGEST_WAIT_MS = 600_000;

const jobRuns = counter('job_runs', 'Runs of stored jobs', ['queue', 'outcome']);

export type DueJob = Omit<Claim, 'version' | 'holder'>;

export interface Worker {
  /** How many lanes this copy works on at once, in all and for one workspace. */
  lanes: number;
  lanesPerWorkspace: number;
  /** After a jump of the clock, a workspace's earlier jobs all end before its later ones begin. */
  inTimeOrder?: boolean;
  /** May be called more than once for a job. If it throws, it is called again, after `error.retryAfterMs` if set. */
  run(job: DueJob, stopping: AbortSignal): Promise<void>;
}

/** Runs the stored jobs of the queues that this process serves. */
@Injectable()
export class JobRunner implements OnApplicationBootstrap, OnApplicationShutdown {
  private readonly workers = new Map<QueueName, Worker>();
  private readonly loop = new PollingLoop('Looking for due jobs', POLL_MS, () => this.look());
  private readonly active = new Map<string, ReadyLane & { ended: Promise<void> }>();
  private readonly stopping = new AbortController();
  private waiting: ReadyLane[] = [];

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  /** Call it from a constructor. */
  serve(queue: QueueName, worker: Worker): void {
    this.workers.set(queue, worker);
  }

  /**
   * For a request that wants to answer with the outcome of the jobs that it has scheduled. Runs the lane's due
   * jobs here, or waits for the copy that does, and gives up as soon as one fails: they stay stored anyway.
   */
  async settle(workspaceId: string, queue: QueueName, lane: string): Promise<void> {
    const worker = this.workers.get(queue);
    const ready = { workspaceId, queue, lane, horizonMs: await this.clock.now() };
    const deadline = performance.now() + SETTLE_MS;
    while (await this.database.inWorkspace(workspaceId, (tx) => isWorthWaitingFor(tx, ready))) {
      if (performance.now() > deadline || this.stopping.signal.aborted) return;
      if (!worker || !(await this.workThrough(worker, ready))) await sleep(20);
      ready.horizonMs = await this.clock.now();
    }
  }

  onApplicationBootstrap(): void {
    if (this.workers.size === 0) return;
    this.database.notifications.listen('runrate_scheduled', () => this.loop.wake(10));
    this.loop.start();
  }

  async onApplicationShutdown(): Promise<void> {
    this.stopping.abort();
    await this.loop.stop();
    await Promise.all([...this.active.values()].map(({ ended }) => ended));
  }

  private async look(): Promise<void> {
    const now = await this.clock.now();
    const all = [...this.workers.keys()];
    const inTimeOrder = all.filter((queue) => this.workers.get(queue)?.inTimeOrder);
    this.waiting = await this.database.asScheduler((tx) =>
      readyLanes(tx, { all, inTimeOrder }, now, this.clock.skewMs),
    );
    this.startWaiting();
  }

  private startWaiting(): void {
    const full = new Set<string>();
    this.waiting = this.waiting.filter((ready) => {
      const share = `${ready.workspaceId} ${ready.queue}`;
      const key = `${share} ${ready.lane}`;
      const worker = this.workers.get(ready.queue);
      if (!worker || this.active.has(key) || this.stopping.signal.aborted) return false;
      if (full.has(share) || !this.hasRoom(worker, ready)) return full.add(share);
      const ended = this.workThrough(worker, ready).then((hasRun) => {
        this.active.delete(key);
        this.startWaiting();
        if (hasRun && !this.waiting.some(({ queue }) => queue === ready.queue)) this.loop.wake();
      });
      this.active.set(key, { ...ready, ended });
      return false;
    });
  }

  private hasRoom({ lanes, lanesPerWorkspace }: Worker, { queue, workspaceId }: ReadyLane): boolean {
    const busy = [...this.active.values()].filter((lane) => lane.queue === queue);
    return (
      busy.length < lanes &&
      busy.filter((lane) => lane.workspaceId === workspaceId).length < lanesPerWorkspace
    );
  }

  /** Never throws. True if it ran a job. */
  private async workThrough(worker: Worker, ready: ReadyLane): Promise<boolean> {
    let ran = 0;
    try {
      for (; ran < JOBS_PER_TURN && !this.stopping.signal.aborted; ran++) {
        const claim = await this.database.inWorkspace(ready.workspaceId, (tx) => claimNext(tx, ready));
        if (!claim) break;
        await this.runClaimed(worker, claim);
      }
    } catch (err) {
      logger.warn({ err, queue: ready.queue }, 'A job could not be taken or ended; it will be tried again');
    }
    return ran > 0;
  }

  private async runClaimed(worker: Worker, claim: Claim): Promise<void> {
    const { workspaceId, queue, kind, subject, failures } = claim;
    const heartbeat = setInterval(() => {
      // A lost lease only means that the job may run twice.
      this.database.inWorkspace(workspaceId, (tx) => renewLease(tx, claim)).catch(() => undefined);
    }, LEASE_MS / 3);
    try {
      await worker.run(claim, this.stopping.signal);
    } catch (err) {
      jobRuns.inc({ queue, outcome: 'failed' });
      logger.warn(
        { workspace: workspaceId, queue, kind, subject, err },
        'A job failed; it will be tried again',
      );
      const asked = (err as { retryAfterMs?: number | null } | null)?.retryAfterMs ?? 0;
      const waitMs = Math.min(Math.max(500 * 2 ** Math.min(failures, 20), asked), LONGEST_WAIT_MS);
      return await this.database.inWorkspace(workspaceId, (tx) => putBack(tx, claim, waitMs));
    } finally {
      clearInterval(heartbeat);
    }
    jobRuns.inc({ queue, outcome: 'done' });
    await this.database.inWorkspace(workspaceId, (tx) => finish(tx, claim));
  }
}
