export * from './concept.js';
export { type Reference, referencesOf, rulesOf, StoredConceptError, type StoredRule } from './definition.js';
export { type ConceptDiff, diffConcepts, type Difference } from './diff.js';
export { toDocuments, toYaml, toYamlFile } from './export.js';
export { emptyModel, loadModel, type Model } from './model.js';
export * from './plan.js';
export { holdsStandIn } from './stand-ins.js';
export { usersOf } from '../definitions/users.js';
