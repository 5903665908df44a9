import { Injectable } from '@nestjs/common';
import { Clock } from '#platform/clock';
import { Database } from '#platform/database';
import { subscribeAlerts } from './alert-mails';
import { Chats } from './chats';
import { type NotificationSettings, settingsView, withChanges } from './notification-settings.dto';
import { loadPreferences, savePreferences } from './preferences';
import { startDailyRound } from './scheduled-notices';

@Injectable()
export class NotificationPreferences {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly chats: Chats,
  ) {}

  async get(workspaceId: string): Promise<NotificationSettings> {
    const preferences = await this.database.inWorkspace(workspaceId, loadPreferences);
    return settingsView(preferences, await this.chats.get(workspaceId, 'slack'));
  }

  async change(workspaceId: string, change: NotificationSettings): Promise<NotificationSettings> {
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
}
