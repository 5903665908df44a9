export * from './cycles';
export * from './days';
export * from './periods';
export * from './timestamps';
export * from './zone';
