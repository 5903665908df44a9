import { Injectable } from '@nestjs/common';
import { Database } from '#platform/database';
import { DEFAULT_SETTINGS, type Settings } from '#domain/records';
import type { Account, AccountChange, AccountSource } from './account.dto';

@Injectable()
export class Accounts {
  constructor(private readonly database: Database) {}

  get(workspaceId: string): Promise<Account> {
    return this.database.inSnapshot(workspaceId, async (tx) => {
      const workspace = await tx.one<Pick<Account, 'id' | 'name' | 'created_at'>>(
        'SELECT id, name, created_at FROM workspaces',
      );
      const stored = await tx.row<{ value: Settings }>('SELECT value FROM settings');
      const { base_currency, timezone, first_day_of_week } = { ...DEFAULT_SETTINGS, ...stored?.value };
      const data_sources = await tx.rows<AccountSource>(
        'SELECT id, name, type FROM data_sources ORDER BY created_at, name, id',
      );
      return { ...workspace, base_currency, timezone, first_day_of_week, data_sources };
    });
  }

  async rename(workspaceId: string, { name }: AccountChange): Promise<Account> {
    await this.database.inWorkspace(workspaceId, (tx) => tx.run('UPDATE workspaces SET name = $1', [name]));
    return this.get(workspaceId);
  }
}
