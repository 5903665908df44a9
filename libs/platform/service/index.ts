export * from './health-checks';
export * from './service.module';
