export * from './secrets';
export * from './tokens';
