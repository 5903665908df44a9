import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Workspaces } from '#platform/access';
import { DAY_MS } from '#domain/calendar';
import { Clock } from '#platform/clock';
import { CONFIG, type Config } from '#platform/config';
import { Database, PollingLoop, type WorkspaceTransaction } from '#platform/database';
import { MAX_RATES_FILE_BYTES, readEcbFile } from '#sources/rate-files';
import { watchClosedMonths } from '#platform/read-models';
import { logger } from '#platform/telemetry';
import { saveRates } from './stored-rates';

const POLL_MS = 5_000;
const TIMEOUT_MS = 120_000;
const RETRY_MS = 15 * 60_000;
/** 16:00 UTC is after the ECB's daily publication, in summer and in winter. */
const TIME_OF_DAY_MS = 16 * 3_600_000;

/** Fetches the ECB's history once a day, if the operator has turned that on. */
@Injectable()
export class EcbDownload implements OnApplicationBootstrap, OnModuleDestroy {
  private loop: PollingLoop | undefined;
  private running: AbortController | undefined;

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly workspaces: Workspaces,
  ) {}

  onApplicationBootstrap(): void {
    const url = this.config.ecbDownloadUrl;
    if (url === null) return;
    this.loop = new PollingLoop("Downloading the ECB's rates", POLL_MS, () => this.downloadIfDue(url));
    this.loop.start();
  }

  async onModuleDestroy(): Promise<void> {
    this.running?.abort(new Error('The server is stopping'));
    await this.loop?.stop();
  }

  private async downloadIfDue(url: string): Promise<void> {
    const running = (this.running = new AbortController());
    const id = await this.workspaces.operatorId();
    const now = await this.clock.now();
    if (!(await this.database.inWorkspace(id, (tx) => claim(tx, now)))) return;

    const timer = setTimeout(() => running.abort(new Error('The download took too long')), TIMEOUT_MS);
    const file = await fetchFile(url, running.signal).finally(() => clearTimeout(timer));
    const { series } = await readEcbFile(file);
    const next = (Math.floor((now - TIME_OF_DAY_MS) / DAY_MS) + 1) * DAY_MS + TIME_OF_DAY_MS;
    const counts = await this.database.inWorkspace(id, async (tx) => {
      const saved = await saveRates(tx, 'download', series, now);
      await tx.run('UPDATE fx_downloads SET due_at_ms = $1', [next]);
      return saved;
    });
    for (const workspace of await this.workspaces.all())
      await this.database.inWorkspace(workspace.id, (tx) => watchClosedMonths(tx, now));
    logger.info(counts, "The ECB's rates were downloaded");
  }
}

/** Moving the due time on keeps other gateways out, and is the retry if this one fails or dies. */
async function claim(tx: WorkspaceTransaction, now: number): Promise<boolean> {
  if (await tx.row('SELECT FROM fx_downloads WHERE due_at_ms > $1', [now])) return false;
  const claimed = await tx.row(
    `INSERT INTO fx_downloads (workspace_id, due_at_ms) VALUES ($1, $2)
     ON CONFLICT (workspace_id) DO UPDATE SET due_at_ms = $2 WHERE fx_downloads.due_at_ms <= $3 RETURNING true`,
    [tx.workspaceId, now + RETRY_MS, now],
  );
  return claimed !== undefined;
}

async function fetchFile(url: string, signal: AbortSignal): Promise<Buffer> {
  const { ok, status, body } = await fetch(url, { signal });
  if (!ok || !body) {
    await body?.cancel();
    throw new Error(`The server answered with status ${status}`);
  }
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of body as AsyncIterable<Uint8Array>) {
    if ((bytes += chunk.length) > MAX_RATES_FILE_BYTES)
      throw new Error(`The file is over ${MAX_RATES_FILE_BYTES / 1024 ** 2} MiB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
