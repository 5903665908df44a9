import type { WorkspaceTransaction } from '#platform/database';
import { ApiError, conflict, notFound } from '#platform/http';
import { quoted } from '#domain/records';
import { type DataSource, dataSourceEntity, isDefaultSource } from './data-source.entity';

/** A workspace's data sources, found by whatever callers use to name them. */
export class SourceDirectory {
  private constructor(
    readonly all: DataSource[],
    readonly defaultSource: DataSource,
  ) {}

  /** Makes the default source on first use. */
  static async load(tx: WorkspaceTransaction): Promise<SourceDirectory> {
    const all = await tx.manager.find(dataSourceEntity, {
      order: { created_at: 'ASC', name: 'ASC', id: 'ASC' },
    });
    const defaultSource = all.find(isDefaultSource);
    if (defaultSource)
      return new SourceDirectory(
        [defaultSource, ...all.filter((other) => other !== defaultSource)],
        defaultSource,
      );
    const workspace = await tx.one<{ created_at: Date }>('SELECT created_at FROM workspaces');
    await tx.run(
      `INSERT INTO data_sources (workspace_id, id, name, type, created_at, updated_at)
       VALUES ($1, $1, 'API', 'api', $2, $2) ON CONFLICT DO NOTHING`,
      [tx.workspaceId, workspace.created_at],
    );
    return SourceDirectory.load(tx);
  }

  /** By id, else name, else type. `api` stays the default source however many others are added. */
  find(reference: string): DataSource | ApiError {
    const lowerCase = reference.toLowerCase();
    const tests: ((source: DataSource) => boolean)[] = [
      ({ id }) => id === lowerCase,
      ({ name }) => name === reference,
      (source) => lowerCase === 'api' && isDefaultSource(source),
      ({ name }) => name.toLowerCase() === lowerCase,
      ({ type }) => type === lowerCase.replace('_', '-'),
    ];
    const [found, ...others] =
      tests.map((test) => this.all.filter(test)).find((matches) => matches.length > 0) ?? [];
    if (!found)
      return notFound(`data_source ${quoted(reference)} is not the id, name or type of any data source`);
    if (others.length === 0) return found;
    const ids = [found, ...others].map(({ id }) => id).join(', ');
    return conflict(
      `data_source ${quoted(reference)} fits several data sources; use one of their ids: ${ids}`,
    );
  }

  get(reference: string): DataSource {
    return orThrow(this.find(reference));
  }

  findWritable(reference: string): DataSource | ApiError {
    const found = this.find(reference);
    return found instanceof ApiError || found.type !== 'billing'
      ? found
      : conflict(`data_source ${quoted(reference)} is written by billing alone, under /api/v1`);
  }

  getWritable(reference: string): DataSource {
    return orThrow(this.findWritable(reference));
  }
}

function orThrow(found: DataSource | ApiError): DataSource {
  if (found instanceof ApiError) throw found;
  return found;
}
