// Keeps a data source up to date after its import. A customer is always fetched whole and as they are now, so
// it does not matter in which order, or how often, changes are heard of.
import { Injectable } from '@nestjs/common';
import { Clock } from '#platform/clock';
import { type Change, problem, VendorError } from '#sources/connectors';
import { Database } from '#platform/database';
import { schedule } from '#platform/jobs';
import { type Connection, followsChanges, isImporting, startImport, surelySeenUntil } from './connection';
import { FactStore } from './fact-store';
import { nextCatchUpJob, refetchJobs } from './jobs';
import { Links, type SourceAddress } from './links';
import { noChanges, saveFacts, writeRecords } from './write-records';

@Injectable()
export class Refetcher {
  constructor(
    private readonly links: Links,
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  async refetch(address: SourceAddress, connection: Connection, change: Change): Promise<void> {
    const { workspaceId, sourceId } = address;
    const connector = await this.links.open(connection);
    // A spreadsheet has no way to ask for one customer.
    if (!connector.updates)
      return void (await this.links.change(address, followsChanges, (current, write) =>
        startImport(write, current),
      ));

    const stamp = await this.links.stamp(address);
    const { facts: fetched, replaces } = await connector.updates.refetch(change, async (customerId) => {
      const own = await this.database.inWorkspace(workspaceId, (tx) =>
        new FactStore(tx, sourceId).ofCustomers([customerId]),
      );
      return own.filter(({ kind }) => kind === 'subscription').map(({ id }) => id);
    });
    const facts = await this.links.withPrices(address, connector, fetched, 0);
    await this.links.store(address, hasSameAccountAs(connection), async (current, write) => {
      await saveFacts(write, sourceId, facts, stamp);
      if (replaces) {
        const kind = replaces.kinds === 'all' ? null : replaces.kinds;
        await new FactStore(write.tx, sourceId).removeOfCustomer(replaces.customerId, kind, stamp);
      }
      const customerIds = new Set([replaces, ...facts].flatMap((one) => one?.customerId ?? []));
      await writeRecords(write, sourceId, [...customerIds], noChanges());
      markWorking(current);
    });
  }

  /** A request that the vendor will never take is shown as a problem, and holds up no other customer. */
  async refetchOrReport(address: SourceAddress, connection: Connection, change: Change): Promise<void> {
    try {
      await this.refetch(address, connection, change);
    } catch (error) {
      if (!(error instanceof VendorError) || error.isPassing || error.isAboutCredentials) throw error;
      const { kind, id } = change;
      const report = problem(
        'rejected',
        kind === 'customer' ? id : null,
        `the latest change of ${kind} ${id}`,
        error.message,
      );
      const stamp = await this.links.stamp(address);
      await this.links.store(address, followsChanges, (_, write) =>
        saveFacts(write, address.sourceId, [report], stamp),
      );
    }
  }

  /** Finds the changes that no webhook told of. */
  async catchUp(address: SourceAddress, connection: Connection): Promise<void> {
    const { workspaceId, sourceId } = address;
    const { syncedUntilMs } = connection;
    if (syncedUntilMs === null || isImporting(connection)) return;
    const now = await this.clock.now();
    const seenUntil = surelySeenUntil(now);
    const { updates } = await this.links.open(connection);
    const canList = updates !== undefined && seenUntil - syncedUntilMs < updates.memoryMs;
    for await (const changes of canList ? updates.since(syncedUntilMs) : [])
      await this.database.inWorkspace(workspaceId, (tx) => schedule(tx, refetchJobs(sourceId, changes, now)));

    await this.links.change(address, hasSameAccountAs(connection), async (current, write) => {
      if (isImporting(current)) return;
      if (!canList) return startImport(write, current, true);
      Object.assign(current, { syncedUntilMs: seenUntil, lastSyncAt: write.now.toISOString() });
      markWorking(current);
    });
  }

  async scheduleCatchUp({ workspaceId, sourceId }: SourceAddress): Promise<void> {
    const job = nextCatchUpJob(sourceId, await this.clock.now());
    await this.database.inWorkspace(workspaceId, (tx) => schedule(tx, job));
  }
}

function hasSameAccountAs({ account }: Connection): (current: Connection) => boolean {
  return (current) => followsChanges(current) && current.account.id === account.id;
}

/** Why an import is stuck stays on show until it goes on. */
function markWorking(connection: Connection): void {
  if (connection.run?.ending !== 'stuck' && !connection.isKeyRefused) connection.error = null;
}
