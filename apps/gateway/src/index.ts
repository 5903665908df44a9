export { OpenApi } from './docs/openapi';
export * from './gateway.module';
export * from './forwarding/forwarding.module';
export { OwnerSetup } from './people/owner-setup';
