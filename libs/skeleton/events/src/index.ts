export * from './event-delivery.js';
export * from './local-delivery.js';
export * from './outbox.js';
export { announcing, derivedEventsMigration, type DerivedEvent, type EventSource } from './outbox-derived.js';
export * from './ports.js';
