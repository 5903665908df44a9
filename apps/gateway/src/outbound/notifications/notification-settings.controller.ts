import { Body, Controller, Get, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Answers } from '#platform/http';
import { NotificationSettings } from './notification-settings.dto';
import { NotificationPreferences } from './notification-settings.service';

@ApiTags('Notifications')
@Controller('settings/notifications')
export class NotificationSettingsController {
  constructor(private readonly preferences: NotificationPreferences) {}

  @Get()
  @Action('notifications.read')
  @Answers("The workspace's digests and alerts", NotificationSettings)
  get(@WorkspaceId() workspaceId: string): Promise<NotificationSettings> {
    return this.preferences.get(workspaceId);
  }

  @Put()
  @Action('notifications.write')
  @Answers('Change some of them', NotificationSettings)
  change(@WorkspaceId() workspaceId: string, @Body() change: NotificationSettings) {
    return this.preferences.change(workspaceId, change);
  }

  @Post()
  @Action('notifications.write')
  @Answers('The same as PUT', NotificationSettings)
  post(@WorkspaceId() workspaceId: string, @Body() change: NotificationSettings) {
    return this.change(workspaceId, change);
  }
}
