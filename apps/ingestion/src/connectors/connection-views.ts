import { Injectable } from '@nestjs/common';
import { Database } from '#platform/database';
import { type Page, pageOf, type PageQuery } from '#platform/http';
import { loadUpload } from '../uploads/upload';
import { progressOfUpload } from '../uploads/upload-progress';
import { type Connection, loadConnections } from './connection';
import { FactStore } from './fact-store';
import { findSource } from './find-source';
import { type ConnectionView, phaseOf, type ProblemView, type Progress, statusOf } from './progress.dto';
import { noChanges } from './write-records';

const PROBLEMS_SHOWN = 20;
const HELD_LINES_BEFORE =
  'The data source held lines before it was connected. If they are the same revenue, reset it and import again';

export const NOT_CONNECTED: ConnectionView = {
  connected: false,
  data_source: null,
  account_id: null,
  account_name: null,
  livemode: false,
  connected_at: null,
  last_sync: null,
  sync_status: 'idle',
  error: null,
  customers_imported: 0,
  invoices_imported: 0,
  webhook_url: null,
  webhook_secret_set: false,
  warnings: [],
};

@Injectable()
export class ConnectionViews {
  constructor(private readonly database: Database) {}

  progress(workspaceId: string, reference: string): Promise<Progress> {
    return this.database.inWorkspace(workspaceId, async (tx) => {
      const { source, connection } = await findSource(tx, reference);
      const upload = connection ? undefined : await loadUpload(tx, source.id);
      if (upload) return progressOfUpload(upload.view);
      const store = new FactStore(tx, source.id);
      const { rows, count } = await store.problems({ limit: PROBLEMS_SHOWN, offset: 0 });
      const rejected = await store.rejectedCount();
      const run = connection?.run;
      return {
        phase: phaseOf(connection),
        enqueuedCount: run?.fetched ?? 0,
        processedCount: run?.processed ?? 0,
        failedCount: rejected,
        warningCount: Math.max(0, count - rejected),
        startedAt: run?.startedAt ?? null,
        lastActivityAt: run?.lastActivityAt ?? null,
        fetching: run?.cursor?.list ?? null,
        error: connection?.error ?? null,
        lines: run?.counts ?? noChanges(),
        problems: rows,
        notes: run?.notes ?? [],
      };
    });
  }

  problems(workspaceId: string, reference: string, query: PageQuery): Promise<Page<ProblemView>> {
    return this.database.inWorkspace(workspaceId, async (tx) => {
      const { rows, count } = await new FactStore(tx, (await findSource(tx, reference)).source.id).problems(
        query,
      );
      return pageOf(rows, count, query);
    });
  }

  connection(workspaceId: string, sourceId: string, publicUrl: string | null): Promise<ConnectionView> {
    return this.database.inWorkspace(workspaceId, async (tx) => {
      const all = await loadConnections(tx);
      const connection = all.find((one) => one.sourceId === sourceId);
      if (!connection) return { ...NOT_CONNECTED, data_source: sourceId };
      const { type, account } = connection;
      const store = new FactStore(tx, sourceId);
      const [{ customers, bills }, rejected] = [await store.counts(), await store.rejectedCount()];
      const twins = all.filter(
        (other) => other !== connection && other.run && isSameAccount(other, connection),
      );
      return {
        connected: connection.sealedCredentials !== null && !connection.isKeyRefused,
        data_source: sourceId,
        account_id: account.id,
        account_name: account.name,
        livemode: account.livemode === true,
        connected_at: connection.connectedAt,
        last_sync: connection.lastSyncAt,
        sync_status: syncStatusOf(connection),
        error: connection.error,
        customers_imported: customers,
        invoices_imported: bills,
        webhook_url:
          type === 'stripe' ? `${publicUrl ?? ''}/connectors/stripe/${workspaceId}/${sourceId}` : null,
        webhook_secret_set: connection.hasWebhookSecret,
        warnings: [
          ...(connection.heldLinesBefore ? [HELD_LINES_BEFORE] : []),
          ...(isPartWritten(connection)
            ? ['The last import stopped while it was making records, so figures are incomplete']
            : []),
          ...twins.map(
            (twin) => `The data source ${twin.sourceId} holds the same account, so its revenue counts twice`,
          ),
          ...(rejected > 0
            ? [`Rejected objects: ${rejected}. See /data/data-sources/${sourceId}/problems`]
            : []),
        ],
      };
    });
  }
}

function isPartWritten({ run }: Connection): boolean {
  return run?.stage === 'processing' && (run.ending === 'aborted' || run.ending === 'stuck');
}

function isSameAccount({ type, account }: Connection, other: Connection): boolean {
  return (
    type === other.type &&
    account.id !== null &&
    account.id === other.account.id &&
    account.livemode === other.account.livemode
  );
}

function syncStatusOf(connection: Connection): string {
  const status = statusOf(connection);
  if (status === 'importing') return 'syncing';
  if (status === 'error') return 'error';
  return status === 'connected' && phaseOf(connection) === 'done' ? 'complete' : 'idle';
}
