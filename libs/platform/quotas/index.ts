export * from './levels';
export * from './quota-catalogue';
export * from './quota.interceptor';
export * from './quotas';
