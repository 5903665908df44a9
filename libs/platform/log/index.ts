export { copiesOfLines } from './copies';

export * from './erasure';
export * from './lag';
export * from './log-reader';
export * from './log-writer';
