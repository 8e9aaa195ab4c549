export * from './observe-requests.js';
export * from './start-telemetry.js';
