export * from './diagnostic.js';
export * from './expression/index.js';
export * from './json.js';
export * from './model/index.js';
export * from './program/applicability.js';
export * from './program/program.js';
export * from './rego/index.js';
export * from './reading/index.js';
