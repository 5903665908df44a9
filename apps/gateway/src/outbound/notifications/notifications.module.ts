import { Module } from '@nestjs/common';
import { DeliveryModule } from '../delivery.module';
import { ReportEngineModule } from '../../analytics/engine/engine.module';
import { AlertMails } from './alert-mails';
import { CHANNEL_CONTROLLERS } from './channel-settings.controller';
import { Chats } from './chats';
import { NotificationSettingsController } from './notification-settings.controller';
import { ScheduledNotices } from './scheduled-notices';

@Module({
  imports: [ReportEngineModule, DeliveryModule],
  controllers: [NotificationSettingsController, ...CHANNEL_CONTROLLERS],
  providers: [Chats, AlertMails, ScheduledNotices],
})
export class NotificationsModule {}
