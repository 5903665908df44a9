import { logger } from '#platform/telemetry';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const STEP_TIMEOUT_MS = 25_000;

/** What has been started, to be stopped in reverse order on a signal or a failure. */
export class Lifetime {
  private readonly cleanUps: (() => Promise<unknown>)[] = [];
  private signalled = false;
  /** Resolves on the first signal. Later ones are ignored, since npm repeats the terminal's. */
  readonly ending = new Promise<void>((resolve) => {
    const end = (): void => {
      this.signalled = true;
      resolve();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, end);
    // A child of `--split` must not outlive a parent that was killed.
    if (process.send && !process.connected) end();
    else process.on('disconnect', end);
    process.channel?.unref();
  });

  get isEnding(): boolean {
    return this.signalled;
  }

  defer(cleanUp: () => Promise<unknown>): void {
    this.cleanUps.unshift(cleanUp);
  }

  /** A step that fails or hangs does not keep the later ones from running. */
  async end(): Promise<void> {
    for (const cleanUp of this.cleanUps.splice(0)) {
      let timer: NodeJS.Timeout | undefined;
      const timeout = new Promise(
        (_, reject) => (timer = setTimeout(reject, STEP_TIMEOUT_MS, new Error('It took too long'))),
      );
      await Promise.race([cleanUp(), timeout]).catch((err: unknown) =>
        logger.warn({ err }, 'A step of the shutdown failed'),
      );
      clearTimeout(timer);
    }
  }
}
