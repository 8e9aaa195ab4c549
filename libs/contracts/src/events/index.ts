import { documentationEvents } from './documentation.js';
import { evaluatorEvents } from './evaluator.js';
import { registryEvents } from './registry.js';

export * from './event-kind.js';

export const events = { ...registryEvents, ...evaluatorEvents, ...documentationEvents };
