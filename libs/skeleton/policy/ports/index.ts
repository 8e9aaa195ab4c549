export type * from './policy-compiler.port.js';
export * from './policy-engine.port.js';
