export * from './card-number';
export * from './errors';
export * from './open-provider';
export * from './provider';
export { PROVIDER_SETTINGS, REMOTE_PROVIDERS, type RemoteProviderName } from './settings';
