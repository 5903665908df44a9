export * from './decimals';
export * from './discounts';
export * from './shares';
export * from './tiers';
