export * from './batcher';
export * from './bulk-table';
export * from './conditions';
export * from './database';
export * from './polling-loop';
export * from './text-array';
export * from './transaction';
export * from './unavailable';
export { MIGRATIONS } from './migrations';
