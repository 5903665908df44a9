import { Injectable } from '@nestjs/common';
import { formatInstant } from '#domain/calendar';
import { Clock } from '#platform/clock';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { type DueJob, JobRunner, schedule } from '#platform/jobs';
import { deliveryJob } from '#platform/outbox';
import { Secrets } from '#platform/secrets';
import { messageOf } from '#domain/errors';
import { counter } from '#platform/telemetry';
import { waitAfter } from './backoff';
import { type Endpoint, findEndpoint, secretContext } from './endpoints';
import { postJson, type Receipt } from './post-json';
import { planPruning, prune, PRUNE_JOB } from './pruning';
import { signatureHeaders } from './signature';
import { TargetGuard } from './target-guard';

const KEPT_ATTEMPTS = 30;
const GONE = 410;

const attemptsMade = counter('delivery_attempts', 'Attempts to deliver an event', ['kind', 'outcome']);

export interface Attempt {
  at: string;
  status_code: number | null;
  error: string | null;
}

export interface Parcel {
  workspaceId: string;
  id: string;
  /** An Envelope as JSON. */
  payload: string;
  endpoint: Endpoint;
  /** The endpoint's secret, in the clear. */
  secret: string;
}

export type Sender = (parcel: Parcel, stopping: AbortSignal) => Promise<Receipt>;

interface Delivery {
  endpoint_id: string;
  payload: string;
  failures: number;
  replays: number;
  attempts: Attempt[];
}

/** Sends stored deliveries, and schedules the next attempt of those that fail. */
@Injectable()
export class DeliveryWorker {
  private readonly senders = new Map<Endpoint['kind'], Sender>();

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly secrets: Secrets,
    guard: TargetGuard,
    runner: JobRunner,
  ) {
    this.sendWith('webhook', ({ id, payload: body, endpoint, secret }, stopping) =>
      postJson(guard, endpoint.url ?? '', { body, headers: signatureHeaders(secret, id, body) }, stopping),
    );
    runner.serve('deliveries', {
      lanes: 500,
      lanesPerWorkspace: 60,
      run: (job, stopping) => this.run(job, stopping),
    });
  }

  sendWith(kind: Endpoint['kind'], sender: Sender): void {
    this.senders.set(kind, sender);
  }

  private async run(job: DueJob, stopping: AbortSignal): Promise<void> {
    const { workspaceId, subject: id } = job;
    if (job.kind === PRUNE_JOB.kind) {
      const now = await this.clock.now();
      return this.database.inWorkspace(workspaceId, (tx) => prune(tx, now));
    }
    const { delivery, endpoint } = await this.database.inWorkspace(workspaceId, async (tx) => {
      const delivery = await tx.row<Delivery>(
        `SELECT * FROM deliveries WHERE id = $1 AND status = 'pending'`,
        [id],
      );
      return { delivery, endpoint: delivery && (await findEndpoint(tx, delivery.endpoint_id)) };
    });
    if (!delivery) return;
    const outcome = await this.send(job, delivery, endpoint, stopping).catch((error: unknown) => {
      // Our own shutdown is not the receiver's failure.
      if (stopping.aborted) throw error;
      return messageOf(error);
    });
    const now = await this.clock.now();
    await this.database.inWorkspace(workspaceId, (tx) => record(tx, id, delivery, endpoint, outcome, now));
  }

  private async send(
    job: DueJob,
    { payload }: Delivery,
    endpoint: Endpoint | undefined,
    stopping: AbortSignal,
  ) {
    const sender = endpoint && this.senders.get(endpoint.kind);
    if (!sender || !endpoint.is_enabled) throw new Error('The endpoint is switched off');
    const { id, sealed_secret } = endpoint;
    const secret = sealed_secret === null ? '' : this.secrets.unseal(sealed_secret, secretContext(job, id));
    return sender({ workspaceId: job.workspaceId, id: job.subject, payload, endpoint, secret }, stopping);
  }
}

/** `outcome` is the receiver's answer, or why there was none. */
async function record(
  tx: WorkspaceTransaction,
  id: string,
  delivery: Delivery,
  endpoint: Endpoint | undefined,
  outcome: Receipt | string,
  now: number,
): Promise<void> {
  const { status, retryAfterMs } =
    typeof outcome === 'string' ? { status: null, retryAfterMs: null } : outcome;
  const error = typeof outcome === 'string' ? outcome : faultOf(outcome.status);
  const failures = delivery.failures + Number(error !== null);
  const isFinal = error === null || status === GONE || !endpoint?.is_enabled;
  const waitMs = isFinal ? null : waitAfter(failures, retryAfterMs);
  const attempts = [...delivery.attempts, { at: formatInstant(now), status_code: status, error }];
  attemptsMade.inc({ kind: endpoint?.kind ?? 'webhook', outcome: error === null ? 'delivered' : 'failed' });

  if (status === GONE)
    await tx.run('UPDATE endpoints SET is_enabled = false WHERE id = $1', [delivery.endpoint_id]);
  const latest = await tx.row<Pick<Delivery, 'replays'>>(
    'UPDATE deliveries SET attempts = $2 WHERE id = $1 RETURNING replays',
    [id, JSON.stringify(attempts.slice(-KEPT_ATTEMPTS))],
  );
  // A replay that was asked for meanwhile has set its own course.
  if (latest?.replays !== delivery.replays) return;
  await tx.run('UPDATE deliveries SET status = $2, failures = $3, next_attempt_at = $4 WHERE id = $1', [
    id,
    error === null ? 'delivered' : waitMs === null ? 'failed' : 'pending',
    failures,
    waitMs === null ? null : new Date(now + waitMs),
  ]);
  if (waitMs !== null) await schedule(tx, deliveryJob(id, delivery.endpoint_id, now + waitMs));
  await planPruning(tx, now);
}

function faultOf(status: number): string | null {
  if (status >= 200 && status < 300) return null;
  return `The receiver answered ${status}${status >= 300 && status < 400 ? ', and redirects are not followed' : ''}`;
}
