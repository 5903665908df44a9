import { Body, Controller, Get, Post, Put } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Action, WorkspaceId } from '#platform/access';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import { Answers } from '#platform/http';
import { subscribeAlerts } from './alert-mails';
import { Chats } from './chats';
import { NotificationSettings, settingsView, withChanges } from './notification-settings.dto';
import { loadPreferences, savePreferences } from './preferences';
import { startDailyRound } from './scheduled-notices';

@ApiTags('Notifications')
@Controller('settings/notifications')
export class NotificationSettingsController {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly chats: Chats,
  ) {}

  @Get()
  @Action('notifications.read')
  @Answers("The workspace's digests and alerts", NotificationSettings)
  async get(@WorkspaceId() workspaceId: string): Promise<NotificationSettings> {
    const preferences = await this.database.inWorkspace(workspaceId, loadPreferences);
    return settingsView(preferences, await this.chats.get(workspaceId, 'slack'));
  }

  @Put()
  @Action('notifications.write')
  @Answers('Change some of them', NotificationSettings)
  async change(@WorkspaceId() workspaceId: string, @Body() change: NotificationSettings) {
    const now = await this.clock.now();
    await this.database.inTurn(workspaceId, 'notifications', async (tx) => {
      const preferences = withChanges(await loadPreferences(tx), change);
      await savePreferences(tx, preferences);
      await subscribeAlerts(tx, preferences, now);
      await startDailyRound(tx, now);
    });
    if (change.slack) await this.chats.change(workspaceId, 'slack', change.slack);
    return this.get(workspaceId);
  }

  @Post()
  @Action('notifications.write')
  @Answers('The same as PUT', NotificationSettings)
  post(@WorkspaceId() workspaceId: string, @Body() change: NotificationSettings) {
    return this.change(workspaceId, change);
  }
}
