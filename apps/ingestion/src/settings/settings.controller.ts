import { Body, Controller, Get, HttpCode, Post } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { SettingSuggestions, WorkspaceSettings } from './settings.dto';
import { SettingsService } from './settings.service';

@ApiTags('Settings')
@Controller('settings')
export class SettingsController {
  constructor(private readonly settings: SettingsService) {}

  @Get()
  @Action('settings.read')
  @ApiOperation({ summary: "The workspace's settings" })
  @ApiOkResponse({ type: WorkspaceSettings })
  get(@WorkspaceId() workspaceId: string): Promise<WorkspaceSettings> {
    return this.settings.get(workspaceId);
  }

  @Get('suggestions')
  @Action('settings.read')
  @ApiOperation({ summary: 'Defaults that came with an upgrade, and that the workspace has not taken up' })
  @ApiOkResponse({ type: SettingSuggestions })
  suggestions(@WorkspaceId() workspaceId: string): Promise<SettingSuggestions> {
    return this.settings.suggestions(workspaceId);
  }

  @Post()
  @Action('settings.write')
  @HttpCode(200)
  @ApiOperation({ summary: 'Change some settings. A change applies to all history' })
  @ApiOkResponse({ type: WorkspaceSettings })
  change(@WorkspaceId() workspaceId: string, @Body() changes: WorkspaceSettings): Promise<WorkspaceSettings> {
    return this.settings.change(workspaceId, changes);
  }
}
