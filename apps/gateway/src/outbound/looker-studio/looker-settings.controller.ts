import { Body, Controller, Get, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, type Caller, Who, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { LookerSettings } from './looker-settings';
import { FeedChange, FeedSettings } from './looker-settings.dto';

@ApiTags('Connectors')
@Controller('settings/looker-studio')
export class LookerSettingsController {
  constructor(private readonly settings: LookerSettings) {}

  @Get()
  @Action('settings.read')
  @Answers('The state of the feed for Looker Studio', FeedSettings)
  get(@WorkspaceId() workspaceId: string): Promise<FeedSettings> {
    return this.settings.get(workspaceId);
  }

  @Put()
  @Action('settings.write')
  @Answers('Turn the feed on or off, or replace its token', FeedSettings)
  change(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Body() change: FeedChange,
  ): Promise<FeedSettings> {
    return this.settings.change(workspaceId, caller, change);
  }

  @Post()
  @Action('settings.write')
  @Answers('The same as PUT', FeedSettings)
  post(
    @WorkspaceId() workspaceId: string,
    @Who() caller: Caller,
    @Body() change: FeedChange,
  ): Promise<FeedSettings> {
    return this.change(workspaceId, caller, change);
  }
}
