export * from './amounts';
export * from './document';
export * from './rows';
