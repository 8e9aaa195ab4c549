export { withDefaults, withFailedLookups } from './complete.js';
export { RecordReader, type Conflict, type UndeclaredKey } from './read.js';
export { shapesOf, type Shape } from './shape.js';
