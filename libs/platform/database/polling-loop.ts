import { logger } from '#platform/telemetry';

/** Runs a job at intervals and whenever it is woken, one run at a time. A failed run is logged and repeated. */
export class PollingLoop {
  private timer: NodeJS.Timeout | undefined;
  private nextRunAt = Infinity;
  private running: Promise<void> | null = null;
  private stopped = true;

  constructor(
    private readonly activity: string,
    private readonly intervalMs: number,
    private readonly job: () => Promise<void>,
  ) {}

  start(): void {
    this.stopped = false;
    this.wake();
  }

  /** Makes sure that a run starts within `delayMs`, or as soon after as the current one ends. */
  wake(delayMs = 0): void {
    this.nextRunAt = Math.min(this.nextRunAt, performance.now() + delayMs);
    if (this.stopped || this.running) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.run(), Math.max(0, this.nextRunAt - performance.now()));
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.running;
  }

  private run(): void {
    this.nextRunAt = Infinity;
    this.running = this.job()
      .catch((err: unknown) => {
        logger.warn({ err }, `${this.activity} failed; it will be tried again`);
        this.nextRunAt = Infinity;
      })
      .finally(() => {
        this.running = null;
        this.wake(this.intervalMs);
      });
  }
}
