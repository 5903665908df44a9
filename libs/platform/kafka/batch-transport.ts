import { setTimeout as sleep } from 'node:timers/promises';
import { type CustomTransportStrategy, Server } from '@nestjs/microservices';
import { lastValueFrom } from 'rxjs';
import type { KafkaSettings } from '#platform/config';
import { messageOf } from '#domain/errors';
import { logger } from '#platform/telemetry';
import { type Delivery, GroupMember } from './group-member';

export const EVENT_BATCHES = 'event batches';

const RESTART_MS = 1_000;
const LEAVE_TIMEOUT_MS = 5_000;

/**
 * Hands whole batches to `@EventPattern(EVENT_BATCHES)`, which Nest's own Kafka transport cannot. It
 * keeps trying while Kafka is away, so that a service can start and run without it.
 */
export class BatchTransport extends Server implements CustomTransportStrategy {
  /** Why it is not consuming; null while it is. */
  fault: string | null = 'It has not joined its group yet';
  private member: GroupMember | undefined;
  private running: Promise<void> | undefined;
  private closing = false;
  private interrupt = (): void => undefined;

  constructor(
    private readonly settings: KafkaSettings,
    private readonly groupId: string,
  ) {
    super();
  }

  listen(started: () => void): void {
    this.running = this.keepConsuming();
    started();
  }

  async close(): Promise<void> {
    this.closing = true;
    this.interrupt();
    await this.running;
  }

  /** It has no events of its own to offer. */
  on(): void {}

  unwrap<Member>(): Member {
    return this.member as Member;
  }

  private async keepConsuming(): Promise<void> {
    while (!this.closing) {
      const member = (this.member = new GroupMember(this.settings, this.groupId, (batch) =>
        this.dispatch(batch),
      ));
      void member.join((partitions) => {
        if (this.member !== member) return;
        this.fault = null;
        logger.info({ partitions }, 'The Kafka consumer has joined its group');
      });
      const err = await new Promise((resolve) => {
        this.interrupt = () => resolve('It is shutting down');
        void member.failure.then(resolve);
      });
      this.member = undefined;
      this.fault = messageOf(err);
      if (!this.closing) logger.warn({ err }, 'The Kafka consumer has stopped; it will be started again');
      await Promise.race([
        member.leave().catch(() => undefined),
        sleep(LEAVE_TIMEOUT_MS, null, { ref: false }),
      ]);
      if (!this.closing) await sleep(RESTART_MS);
    }
  }

  private async dispatch(deliveries: Delivery[]): Promise<void> {
    const handler = this.getHandlerByPattern(EVENT_BATCHES);
    if (!handler) throw new Error(`Nothing handles ${EVENT_BATCHES}`);
    // Nest reports a handler's error as an observable that fails.
    await lastValueFrom(this.transformToObservable(await handler(deliveries)), { defaultValue: undefined });
  }
}
