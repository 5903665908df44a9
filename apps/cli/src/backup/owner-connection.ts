import { Client, escapeIdentifier } from 'pg';
import { messageOf } from '#domain/errors';

/** Runs `work` on a connection that sees every workspace, which the services' own never do. */
export async function withOwnerConnection<Result>(
  url: string,
  work: (client: Client) => Promise<Result>,
): Promise<Result> {
  const client = new Client({ connectionString: url, application_name: 'runrate backup' });
  // The query that is running reports it.
  client.on('error', () => undefined);
  try {
    await client.connect().catch((cause: unknown) => {
      throw new Error(`Cannot open the database: ${messageOf(cause)}`, { cause });
    });
    const { rowCount } = await client.query(
      'SELECT FROM pg_roles WHERE rolname = current_user AND (rolsuper OR rolbypassrls)',
    );
    if (!rowCount)
      throw new Error(
        "Row-level security hides the workspaces from DATABASE_URL's user. Use a superuser, or one with BYPASSRLS.",
      );
    await client.query(`SET DateStyle = 'ISO'`);
    return await work(client);
  } finally {
    await client.end();
  }
}

export function copyTarget({ name, columns }: { name: string; columns: string[] }): string {
  return `${escapeIdentifier(name)} (${columns.map(escapeIdentifier).join(', ')})`;
}
