import { Module } from '@nestjs/common';
import { IntegrationsModule } from '../integrations/integrations.module';
import { Reports } from '../reporting/report-context';
import { AlertMails } from './alert-mails';
import { CHANNEL_CONTROLLERS } from './channel-settings.controller';
import { Chats } from './chats';
import { NotificationSettingsController } from './notification-settings.controller';
import { ScheduledNotices } from './scheduled-notices';

@Module({
  imports: [IntegrationsModule],
  controllers: [NotificationSettingsController, ...CHANNEL_CONTROLLERS],
  providers: [Reports, Chats, AlertMails, ScheduledNotices],
})
export class NotificationsModule {}
