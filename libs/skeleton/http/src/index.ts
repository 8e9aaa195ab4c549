export * from './admission.js';
export * from './call.js';
export * from './endpoints.js';
export * from './idempotency.js';
export * from './json-body.js';
export * from './rate-limiter.js';
export * from './server.js';
export * from './tokens.js';
