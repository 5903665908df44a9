export * from './logger';
export * from './prometheus';
export * from './tracing';
export * from './trace-spans';
