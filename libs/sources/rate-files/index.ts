export * from './ecb-file';
export * from './rate-fields';
export { RateInputError } from './rate-input-error';
export * from './rate-rows';
export * from './rates-file';
