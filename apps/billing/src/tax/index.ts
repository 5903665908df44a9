export * from './calculate-tax';
export * from './tax';
export * from './tax-ids';
