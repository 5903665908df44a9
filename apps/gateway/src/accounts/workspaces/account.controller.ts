import { Body, Controller, Get, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Database } from '#platform/database';
import { Answers, Count, Field, Instant, Nested, REQUIRED, Text } from '#platform/http';
import { DEFAULT_SETTINGS, fieldTypes, type Settings } from '#domain/records';

class AccountChange {
  @Field(fieldTypes.label, "The workspace's name. Its other settings are at /settings", REQUIRED)
  name!: string;
}

class AccountSource {
  @Text("The data source's id") id!: string;
  @Text('Its name') name!: string;
  @Text('Its type') type!: string;
}

class Account {
  @Text("The workspace's id") id!: string;
  @Text('Its name') name!: string;
  @Instant('When it was made') created_at!: Date;
  @Text('The currency of reports') base_currency!: string;
  @Text('Where days begin and end') timezone!: string;
  @Count('0 is Sunday, 1 is Monday') first_day_of_week!: number;
  @Nested([AccountSource]) data_sources!: AccountSource[];
}

@ApiTags('Account')
@Controller('account')
export class AccountController {
  constructor(private readonly database: Database) {}

  @Get()
  @Action('account.read')
  @Answers('The workspace', Account)
  get(@WorkspaceId() workspaceId: string): Promise<Account> {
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

  @Put()
  @Action('account.write')
  @Answers('Rename the workspace', Account)
  async rename(@WorkspaceId() workspaceId: string, @Body() { name }: AccountChange): Promise<Account> {
    await this.database.inWorkspace(workspaceId, (tx) => tx.run('UPDATE workspaces SET name = $1', [name]));
    return this.get(workspaceId);
  }

  @Post()
  @Action('account.write')
  @Answers('The same as PUT', Account)
  post(@WorkspaceId() workspaceId: string, @Body() change: AccountChange): Promise<Account> {
    return this.rename(workspaceId, change);
  }
}
