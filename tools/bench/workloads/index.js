// Each workload has a model, varied requests, its rules in plain Rego, and its conditions in every peer's own language.
import { compileSources } from '#language';
import { ACTOR } from './common.js';
import { fifty } from './fifty.js';
import { invoice } from './invoice.js';
import { purchasing } from './purchasing.js';

export { ACTOR };
export { fiftyRequests, fiftyRules } from './fifty.js';
export const WORKLOADS = [fifty, purchasing, invoice];

export function programOf({ file, entity }) {
  return compileSources([file]).model.program(entity);
}

const NOW = new Date().toISOString();

export function factsOf({ record, previous, context = {}, action }) {
  return { record, previous, context, actor: ACTOR, action, now: NOW };
}
