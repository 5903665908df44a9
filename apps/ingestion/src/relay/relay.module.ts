import { type DynamicModule, Module } from '@nestjs/common';
import type { KafkaSettings } from '#platform/config';
import { KAFKA_SETTINGS, Relay } from './relay';

@Module({})
export class RelayModule {
  static to(kafka: KafkaSettings): DynamicModule {
    return { module: RelayModule, providers: [Relay, { provide: KAFKA_SETTINGS, useValue: kafka }] };
  }
}
