export * from './allowance';
export * from './features';
export * from './meter';
export * from './verdict';
