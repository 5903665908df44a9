import { Injectable } from '@nestjs/common';
import type { Account } from '#sources/connectors';
import { askingVendor } from '#platform/vendor-calls';
import { Database, type WorkspaceTransaction } from '#platform/database';
import { conflict } from '#platform/http';
import { clearLane, unschedule } from '#platform/jobs';
import { LogWriter, type Write } from '#platform/log';
import { quoted } from '#domain/records';
import type { DataSource } from '../data-sources/data-source.entity';
import { endUpload, forgetUpload, isRunning, loadUpload, saveUpload } from '../uploads/upload';
import { type Connection, isImporting, resumeImport, saveConnection, startImport } from './connection';
import { ConnectionViews } from './connection-views';
import { CONNECTOR_TYPES, type ConnectorType, Keyring, refuseForeignFields } from './credentials';
import type { Credentials } from './credentials.dto';
import { findSource } from './find-source';
import { importJob } from './jobs';
import type { Connected } from './progress.dto';

export interface Checked {
  type: ConnectorType;
  credentials: Credentials;
  account: Account;
  /** Nothing but the webhook's secret was given. */
  readsAsBefore: boolean;
}

@Injectable()
export class ConnectionsService {
  constructor(
    private readonly database: Database,
    private readonly log: LogWriter,
    private readonly keyring: Keyring,
    private readonly views: ConnectionViews,
  ) {}

  /** Returns the source's id. */
  async connect(workspaceId: string, reference: string, given: Credentials): Promise<string> {
    const { source, connection } = await this.database.inWorkspace(workspaceId, (tx) =>
      findSource(tx, reference),
    );
    await this.attach(workspaceId, source.id, await this.check(connectorTypeOf(source), given, connection));
    return source.id;
  }

  async connectAndShow(
    workspaceId: string,
    reference: string,
    given: Credentials,
    publicUrl: string | null,
  ): Promise<Connected> {
    const id = await this.connect(workspaceId, reference, given);
    return { success: true, id, ...(await this.views.connection(workspaceId, id, publicUrl)) };
  }

  /** Asks the vendor, and stores nothing. */
  async check(type: ConnectorType, given: Credentials, existing?: Connection): Promise<Checked> {
    refuseForeignFields(type, given);
    const stored = existing && this.keyring.unsealIfPossible(existing.sourceId, existing.sealedCredentials);
    // Either way into Google replaces the other.
    const credentials = { ...stored, ...(given.api_key && { service_account: undefined }), ...given };
    const account = await askingVendor((await this.keyring.open(type, credentials)).account());
    return { type, credentials, account, readsAsBefore: Object.keys(given).join() === 'webhook_secret' };
  }

  /** Stores the credentials, and starts an import or resumes the one that they held up. */
  attach(
    workspaceId: string,
    sourceId: string,
    { type, credentials, account, readsAsBefore }: Checked,
  ): Promise<void> {
    return this.log.write(workspaceId, async (write) => {
      const { source, connection: before } = await findSource(write.tx, sourceId);
      if (source.type !== type) throw conflict("The data source's type has just been changed");
      if (before?.run && type !== 'google-sheets') refuseAnotherAccount(before.account, account);
      const connection: Connection = {
        run: null,
        syncedUntilMs: null,
        lastSyncAt: null,
        error: null,
        isKeyRefused: false,
        heldLinesBefore: !before && (await holdsLines(write.tx, sourceId)),
        ...before,
        sourceId,
        type,
        account,
        sealedCredentials: this.keyring.seal(sourceId, credentials),
        hasWebhookSecret: Boolean(credentials.webhook_secret),
        connectedAt: before?.sealedCredentials ? before.connectedAt : write.now.toISOString(),
      };
      const { run } = connection;
      // Without the account's id, nothing says that a stored place is one in this key's lists.
      const canResume = run?.ending === 'stuck' && account.id !== null && account.id === before?.account.id;
      if (readsAsBefore) await saveConnection(write.tx, connection);
      else if (canResume && type !== 'google-sheets') await resumeImport(write, connection, run);
      else await startImport(write, connection);
    });
  }

  fullImport(workspaceId: string, reference: string): Promise<string> {
    return this.change(workspaceId, reference, async (write, source, connection) => {
      connectorTypeOf(source);
      if (!connection?.sealedCredentials)
        throw conflict(
          `The data source is not connected. Send its credentials to /data/data-sources/${source.id}/connect`,
        );
      await startImport(write, connection);
    });
  }

  abort(workspaceId: string, reference: string): Promise<string> {
    return this.change(workspaceId, reference, async ({ tx }, { id }, connection) => {
      const upload = await loadUpload(tx, id);
      if (upload && (upload.view.phase === 'receiving' || isRunning(upload))) {
        await endUpload(tx, upload, 'aborted');
        await saveUpload(tx, upload);
      }
      if (!isImporting(connection)) return;
      await saveConnection(tx, { ...connection, run: { ...connection.run, ending: 'aborted' }, error: null });
      await unschedule(tx, importJob(id, 0));
    });
  }

  /** The records stay. */
  disconnect(workspaceId: string, reference: string): Promise<string> {
    return this.change(workspaceId, reference, async ({ tx }, { id }, connection) => {
      if (!connection) return;
      if (isImporting(connection)) connection.run.ending = 'aborted';
      await saveConnection(tx, {
        ...connection,
        sealedCredentials: null,
        hasWebhookSecret: false,
        error: null,
        isKeyRefused: false,
      });
      await forgetUpload(tx, id);
      await clearLane(tx, 'imports', id);
    });
  }

  private change(
    workspaceId: string,
    reference: string,
    work: (write: Write, source: DataSource, connection: Connection | undefined) => Promise<void>,
  ): Promise<string> {
    return this.log.write(workspaceId, async (write) => {
      const { source, connection } = await findSource(write.tx, reference);
      await work(write, source, connection);
      return source.id;
    });
  }
}

async function holdsLines(tx: WorkspaceTransaction, sourceId: string): Promise<boolean> {
  return (await tx.row('SELECT 1 FROM invoices WHERE source_id = $1 LIMIT 1', [sourceId])) !== undefined;
}

function connectorTypeOf({ name, type }: DataSource): ConnectorType {
  const found = CONNECTOR_TYPES.find((candidate) => candidate === type);
  if (found) return found;
  throw conflict(
    `The data source ${quoted(name)} is of type ${type}, and has nothing to fetch from. These types do: ${CONNECTOR_TYPES.join(', ')}`,
  );
}

/** An import would replace one account's history with the other's. */
function refuseAnotherAccount(held: Account, offered: Account): void {
  const differ = (field: 'id' | 'livemode'): boolean =>
    held[field] !== null && offered[field] !== null && held[field] !== offered[field];
  if (!differ('id') && !differ('livemode')) return;
  const describe = ({ id, livemode }: Account): string =>
    `${id ?? 'an account'} in ${livemode ? 'live' : 'test'} mode`;
  throw conflict(
    `The data source holds ${describe(held)}, and this key is for ${describe(offered)}. Reset it first, or add another data source`,
  );
}
