import { Module } from '@nestjs/common';
import { ReportEngineModule } from '../../analytics/engine/engine.module';
import { DeliveryModule } from '../delivery.module';
import { AlertMails } from './alert-mails';
import { CHANNEL_CONTROLLERS } from './channel-settings.controller';
import { Chats } from './chats';
import { GeneralWebhook } from './general-webhook';
import { NotificationSettingsController } from './notification-settings.controller';
import { NotificationPreferences } from './notification-settings.service';
import { ScheduledNotices } from './scheduled-notices';

@Module({
  imports: [ReportEngineModule, DeliveryModule],
  controllers: [NotificationSettingsController, ...CHANNEL_CONTROLLERS],
  providers: [Chats, AlertMails, ScheduledNotices, NotificationPreferences, GeneralWebhook],
})
export class NotificationsModule {}
