import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Database } from '#libs/database';
import { sourceDeleted } from '#libs/events';
import { ApiError, conflict } from '#libs/http';
import { eraseSource, LogWriter } from '#libs/log';
import { eraseDeliveries } from '#libs/outbox';
import { Quotas } from '#libs/quotas';
import { type DataSource, dataSourceEntity, isDefaultSource } from './data-source.entity';
import { SourceDirectory } from './source-directory';

const MAX_SOURCES = 1_000;

type SourceFields = Pick<DataSource, 'name' | 'type'>;

@Injectable()
export class DataSourcesService {
  constructor(
    private readonly database: Database,
    private readonly log: LogWriter,
    private readonly quotas: Quotas,
  ) {}

  directory(workspaceId: string): Promise<SourceDirectory> {
    return this.database.inWorkspace(workspaceId, (tx) => SourceDirectory.load(tx));
  }

  async create(workspaceId: string, { name, type }: SourceFields): Promise<DataSource> {
    const withinQuota = await this.quotas.ceilingOn(workspaceId, 'projects');
    return this.log.write(workspaceId, async ({ tx, now }) => {
      if ((await SourceDirectory.load(tx)).all.length >= MAX_SOURCES) {
        throw new ApiError(
          409,
          'too_many_sources',
          `A workspace can have ${MAX_SOURCES} data sources at most`,
        );
      }
      const source = {
        workspace_id: workspaceId,
        id: randomUUID(),
        name,
        type,
        created_at: now,
        updated_at: now,
      };
      await withinQuota(tx, () => tx.manager.insert(dataSourceEntity, source));
      return source;
    });
  }

  update(workspaceId: string, reference: string, changes: Partial<SourceFields>): Promise<DataSource> {
    return this.log.write(workspaceId, async ({ tx, now }) => {
      const source = (await SourceDirectory.load(tx)).getWritable(reference);
      const updated = {
        name: changes.name ?? source.name,
        type: changes.type ?? source.type,
        updated_at: now,
      };
      if (isDefaultSource(source) && updated.type !== source.type) {
        throw conflict("The default data source's type cannot be changed");
      }
      await tx.manager.update(dataSourceEntity, { id: source.id }, updated);
      return { ...source, ...updated };
    });
  }

  /** Its customers, plans and invoices go with it. */
  delete(workspaceId: string, id: string): Promise<void> {
    return this.log.write(workspaceId, async ({ tx, emit }) => {
      const source = (await SourceDirectory.load(tx)).getWritable(id);
      if (isDefaultSource(source)) throw conflict('The default data source cannot be deleted');
      for (const table of ['invoices', 'plans', 'customers', 'stored_bytes']) {
        await tx.run(`DELETE FROM ${table} WHERE source_id = $1`, [source.id]);
      }
      await tx.manager.delete(dataSourceEntity, { id: source.id });
      await eraseSource(tx, source.id);
      await eraseDeliveries(tx, source.id);
      emit(sourceDeleted(source.id));
    });
  }
}
