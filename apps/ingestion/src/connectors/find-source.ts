import type { WorkspaceTransaction } from '#platform/database';
import type { DataSource } from '../data-sources/data-source.entity';
import { SourceDirectory } from '../data-sources/source-directory';
import { type Connection, loadConnection } from './connection';

export async function findSource(
  tx: WorkspaceTransaction,
  reference: string,
): Promise<{ source: DataSource; connection: Connection | undefined }> {
  const source = (await SourceDirectory.load(tx)).get(reference);
  return { source, connection: await loadConnection(tx, source.id) };
}
