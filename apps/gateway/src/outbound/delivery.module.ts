import { Module } from '@nestjs/common';
import { CONFIG, type Config } from '#platform/config';
import { DeliveryWorker } from './delivery/delivery-worker';
import { MailWorker } from './delivery/mail-worker';
import { TargetGuard } from './delivery/target-guard';
import { DeliveriesController } from './webhooks/deliveries.controller';
import { Deliveries } from './webhooks/deliveries.service';
import { IntegrationsController } from './webhooks/integrations.controller';
import { Integrations } from './webhooks/integrations.service';
import { WebhooksController } from './webhooks/webhooks.controller';
import { Webhooks } from './webhooks/webhooks.service';

@Module({
  controllers: [IntegrationsController, WebhooksController, DeliveriesController],
  providers: [
    {
      provide: TargetGuard,
      inject: [CONFIG],
      useFactory: (config: Config) => new TargetGuard(config.webhookAllow),
    },
    Webhooks,
    Deliveries,
    Integrations,
    DeliveryWorker,
    MailWorker,
  ],
  exports: [TargetGuard, Webhooks, DeliveryWorker],
})
export class DeliveryModule {}
