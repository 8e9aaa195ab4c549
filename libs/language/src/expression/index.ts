export type * from './checked.js';
export type * from './facts.js';
export type * from './syntax.js';
export type * from './value-type.js';
