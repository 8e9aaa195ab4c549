import { didYouMean } from '../diagnostic.js';
import { typeFault } from '../expression/index.js';
import type { Definition } from '../format/documents.js';
import { isJsonObject, type JsonObject, ownValue } from '../json.js';
import { lowerEntity } from '../lowering/entity.js';
import { lowerPolicy } from '../lowering/policy.js';
import { valueTypeOf } from '../lowering/value-types.js';
import type { Concept } from '../model/concept.js';
import { entityBodyOf, referencesOf, typedOf } from '../model/definition.js';
import type { Program } from '../program/program.js';
import type { Site } from './site.js';

/** Checks one concept among the others, and gives its program if it has one. */
export function checkConcept(
  concept: Concept,
  concepts: ReadonlyMap<string, Concept>,
  site: Site,
): Program | undefined {
  for (const { name, types, path } of referencesOf(concept)) {
    const type = concepts.get(name)?.type;
    if (type && types.includes(type)) continue;
    const candidates = [...concepts.values()].filter((other) => types.includes(other.type)).map((other) => other.name);
    const message = `There is no ${types.join(' or ')} "${name}"${type ? `: that is the name of a ${type}` : ''}.`;
    site.at(...path).error('DANGLING_REFERENCE', message, didYouMean(name, candidates));
  }
  const { type, body } = typedOf(concept);
  if (type === 'Entity') return lowerEntity(concept.name, body, (name) => entityBodyOf(concepts.get(name)), site);
  if (type === 'Policy') return lowerPolicy(concept.name, body, site);
  const entity = type === 'Instance' ? entityBodyOf(concepts.get(body.of)) : undefined;
  if (entity && isJsonObject(concept.attributes.fields))
    checkInstance(concept.attributes.fields, entity, site.at('fields'));
  return undefined;
}

/** An entity that declares no fields admits any. */
function checkInstance(values: JsonObject, { fields }: Definition<'Entity'>, site: Site): void {
  const declared = Object.keys(fields);
  const refuse = (at: Site, message: string, suggestion?: string): void =>
    at.error('INSTANCE_MISMATCH', message, suggestion);
  for (const name of declared.length > 0 ? Object.keys(values) : []) {
    if (!Object.hasOwn(fields, name))
      refuse(site.key(name), `The entity has no field "${name}".`, didYouMean(name, declared));
  }
  for (const [name, field] of Object.entries(fields)) {
    const value = ownValue(values, name) ?? null;
    const fault = typeFault(value, valueTypeOf(field));
    if (value === null) {
      if (field.required) refuse(site.key(), `The field "${name}" is required.`);
    } else if (fault) refuse(site.at(name), `"${name}${fault.path}" must be ${fault.expected}.`);
    else if (field.options?.every((option) => option !== (typeof option === 'number' ? Number(value) : value))) {
      refuse(site.at(name), `"${name}" must be one of: ${field.options.join(', ')}.`);
    }
  }
}
