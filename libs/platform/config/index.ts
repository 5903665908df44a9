export * from './config';
export type { KafkaSettings } from './kafka-settings';
export type { AllowedTarget } from './network-settings';
