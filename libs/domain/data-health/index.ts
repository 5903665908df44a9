export * from './findings';
export * from './inspect';
