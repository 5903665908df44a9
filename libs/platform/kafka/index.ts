export * from './batch-transport';
export type { Delivery } from './group-member';
export { decodeMessage, type EntryMessage, messageKey } from './message';
export * from './publisher';
