export { OpenApi } from './edge/openapi/openapi';
export * from './gateway.module';
export * from './edge/forwarding/forwarding.module';
export { OwnerSetup } from './accounts/people/owner-setup';
