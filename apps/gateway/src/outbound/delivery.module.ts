import { Module } from '@nestjs/common';
import { CONFIG, type Config } from '#libs/config';
import { DeliveriesController } from './deliveries.controller';
import { DeliveryWorker } from './delivery-worker';
import { IntegrationsController } from './integrations.controller';
import { MailWorker } from './mail-worker';
import { TargetGuard } from './target-guard';
import { WebhooksController } from './webhooks.controller';
import { Webhooks } from './webhooks.service';

@Module({
  controllers: [IntegrationsController, WebhooksController, DeliveriesController],
  providers: [
    {
      provide: TargetGuard,
      inject: [CONFIG],
      useFactory: (config: Config) => new TargetGuard(config.webhookAllow),
    },
    Webhooks,
    DeliveryWorker,
    MailWorker,
  ],
  exports: [TargetGuard, Webhooks, DeliveryWorker],
})
export class IntegrationsModule {}
