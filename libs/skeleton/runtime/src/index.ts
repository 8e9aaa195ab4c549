export * from './background-task.js';
export * from './health.js';
export * from './ports.js';
export * from './routine.js';
export * from './settings.js';
export * from './stop-request.js';
export * from './system.js';
export * from './telemetry.js';
