import { withEnums } from '../definitions/fields.js';
import { Units } from '../definitions/units.js';
import { PATTERN_ADVICE, portablePattern } from '../expression/values/pattern.js';
import type { EntityDefinition } from '../format/entity.js';
import type { ValueDefinition } from '../format/field.js';
import { isJsonObject } from '../json.js';
import { lowerEntity } from '../lowering/entity.js';
import { checkMetric, lowerPolicy } from '../lowering/policy.js';
import type { Concept, Concepts } from '../model/concept.js';
import { referencesOf, typedOf } from '../model/definition.js';
import { localNameOf, suggestConcept } from '../model/naming.js';
import type { Program } from '../program/program.js';
import { lowerTable } from '../tables/concept.js';
import { checkConstraints } from './constraints.js';
import { checkLookalikes } from './lookalikes.js';
import type { Site } from './site.js';
import { checkUnit } from './unit.js';
import { checkInstance, valueFaults } from './values.js';
import { visit } from './visit.js';

/** Checks one concept among the others, and gives its program if it has one. */
export function checkConcept(concept: Concept, concepts: Concepts, site: Site): Program | undefined {
  checkReferences(concept, concepts, site);
  const { name, attributes } = concept;
  const { type, body } = typedOf(concept);
  if (type === 'Entity' || type === 'Policy') {
    const program =
      type === 'Entity' ? checkedEntity(name, body, concepts, site) : lowerPolicy(name, body, concepts, site);
    checkLookalikes(program, attributes, site);
    return program;
  }
  if (type === 'Table') return lowerTable(concept, site);
  if (type === 'Metric') checkMetric(body, concepts, site);
  if (type === 'Unit') checkUnit(localNameOf(concept), body, new Units(concepts), site);
  if (type === 'Pattern') checkPattern(body.matches, site.at('matches'));
  if (type === 'Declaration') site.notEnforced(`"${name}" is kept as written. Bylaw does not enforce it.`);
  if (type === 'Instance' && isJsonObject(attributes.fields)) {
    checkInstance(attributes.fields, body.of, concepts, site.at('fields'));
  }
  return undefined;
}

function checkReferences(concept: Concept, concepts: Concepts, site: Site): void {
  for (const { name, types, path } of referencesOf(concept)) {
    const type = concepts.get(name)?.type;
    if (type && types.includes(type)) continue;
    const message = `There is no ${types.join(' or ')} "${name}"${type ? `: that is the name of a ${type}` : ''}.`;
    site.at(...path).error('DANGLING_REFERENCE', message, suggestConcept(name, types, concepts));
  }
}

function checkedEntity(name: string, written: EntityDefinition, concepts: Concepts, site: Site): Program {
  checkConstraints(written, new Units(concepts), site);
  const entity = withEnums(written, concepts);
  const checkDefault = (definition: ValueDefinition, at: Site): void => {
    if (definition.default === undefined) return;
    for (const fault of valueFaults(String(at.path.at(-1)), definition.default, definition, concepts)) {
      at.at('default').error('BAD_VALUE', `The default does not fit: ${fault}`);
    }
  };
  for (const [field, definition] of Object.entries(entity.fields))
    visit(definition, site.at('fields', field), checkDefault);
  for (const [field, { keys = {} }] of Object.entries(entity.governance?.fields ?? {})) {
    visit(keys, site.at('governance', 'fields', field, 'keys'), checkDefault);
  }
  return lowerEntity(name, entity, concepts, site);
}

function checkPattern(pattern: string, site: Site): void {
  const result = portablePattern(pattern);
  if ('fault' in result) site.error('INVALID_PATTERN', `This pattern cannot be used: ${result.fault}.`, PATTERN_ADVICE);
}
