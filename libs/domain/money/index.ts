export * from './currencies';
export * from './exact';
export * from './fraction';
