export { GatewayModule } from './gateway.module.js';
export * from './routing/routing.module.js';
