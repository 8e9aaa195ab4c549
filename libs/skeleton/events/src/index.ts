export * from './event-delivery.js';
export * from './local-delivery.js';
export * from './outbox.js';
export * from './outbox-tail.js';
export * from './ports.js';
