export * from './backup';
export * from './restore';
export { readManifest } from './manifest';
