export * from './log-entry';
export * from './new-events';
export * from './packed-invoice';
export * from './shards';
