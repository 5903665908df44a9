import { Body, Controller, Get, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { Account, AccountChange } from './account.dto';
import { Accounts } from './account.service';

@ApiTags('Account')
@Controller('account')
export class AccountController {
  constructor(private readonly accounts: Accounts) {}

  @Get()
  @Action('account.read')
  @Answers('The workspace', Account)
  get(@WorkspaceId() workspaceId: string): Promise<Account> {
    return this.accounts.get(workspaceId);
  }

  @Put()
  @Action('account.write')
  @Answers('Rename the workspace', Account)
  rename(@WorkspaceId() workspaceId: string, @Body() body: AccountChange): Promise<Account> {
    return this.accounts.rename(workspaceId, body);
  }

  @Post()
  @Action('account.write')
  @Answers('The same as PUT', Account)
  post(@WorkspaceId() workspaceId: string, @Body() change: AccountChange): Promise<Account> {
    return this.rename(workspaceId, change);
  }
}
