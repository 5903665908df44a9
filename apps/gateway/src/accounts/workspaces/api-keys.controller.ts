import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import { Answers, Done, done, PageOf, ResultOf } from '#platform/http';
import { KeyName, KeysQuery, KeyView, KeyWithSecret, NewKey } from './api-keys.dto';
import { ApiKeys } from './api-keys.service';

@ApiTags('Account')
@Controller('account/api-keys')
export class ApiKeysController {
  constructor(private readonly keys: ApiKeys) {}

  @Get()
  @Action('api_keys.read')
  @Answers('List API keys, masked', ResultOf(PageOf(KeyView)))
  async list(@WorkspaceId() workspaceId: string, @Query() query: KeysQuery) {
    return { result: await this.keys.list(workspaceId, query) };
  }

  @Post()
  @Action('api_keys.create')
  @Answers('Create a key that can do no more than you can', KeyWithSecret, 201)
  create(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Body() body: NewKey,
  ): Promise<KeyWithSecret> {
    return this.keys.create(workspaceId, caller, body);
  }

  @Put(':id')
  @Action('api_keys.update')
  @Answers('Rename a key', KeyView)
  rename(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Param('id') id: string,
    @Body() body: KeyName,
  ) {
    return this.keys.rename(workspaceId, caller, id, body);
  }

  @Post(':id/rotate')
  @Action('api_keys.rotate')
  @Answers('Give a key a new secret. The old one stops working at once', KeyWithSecret)
  rotate(@WorkspaceId() workspaceId: string, @Who() caller: Caller, @Param('id') id: string) {
    return this.keys.rotate(workspaceId, caller, id);
  }

  @Delete(':id')
  @Action('api_keys.revoke')
  @Answers('Revoke a key, at once and everywhere', Done)
  async revoke(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Param('id') id: string,
  ): Promise<Done> {
    await this.keys.revoke(workspaceId, caller, id);
    return done('The key is revoked');
  }
}
