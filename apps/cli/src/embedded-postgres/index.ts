export * from './embedded-postgres';
export { findCluster } from './cluster';
