export * from './local-delivery.js';
export * from './outbox.js';
export * from './ports.js';
