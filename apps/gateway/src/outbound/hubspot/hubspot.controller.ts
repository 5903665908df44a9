import { Body, Controller, Get, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers, Done, done } from '#platform/http';
import { HubSpotSettings } from './hubspot-settings';
import { HubSpotChange, HubSpotView } from './hubspot.dto';

@ApiTags('Connectors')
@Controller('settings/hubspot')
export class HubSpotController {
  constructor(private readonly settings: HubSpotSettings) {}

  @Get()
  @Action('settings.read')
  @Answers('The state of the connection to HubSpot', HubSpotView)
  get(@WorkspaceId() workspaceId: string): Promise<HubSpotView> {
    return this.settings.get(workspaceId);
  }

  @Put()
  @Action('settings.write')
  @Answers('Connect, pause or disconnect HubSpot', HubSpotView)
  change(@WorkspaceId() workspaceId: string, @Body() change: HubSpotChange): Promise<HubSpotView> {
    return this.settings.change(workspaceId, change);
  }

  @Post()
  @Action('settings.write')
  @Answers('The same as PUT', HubSpotView)
  post(@WorkspaceId() workspaceId: string, @Body() change: HubSpotChange): Promise<HubSpotView> {
    return this.change(workspaceId, change);
  }

  @Post('sync')
  @Action('settings.write')
  @Answers('Sync now', Done)
  async sync(@WorkspaceId() workspaceId: string): Promise<Done> {
    await this.settings.requestSync(workspaceId);
    return done('Sync initiated');
  }
}
