import { entityIn } from '../definitions/fields.js';
import { recordOf } from '../definitions/quantity.js';
import { Units } from '../definitions/units.js';
import { didYouMean } from '../diagnostic.js';
import { NO_FACTS } from '../expression/facts.js';
import { type CheckedExpression, typeFaults, verdictOf } from '../expression/index.js';
import type { ValueDefinition } from '../format/field.js';
import { type Json, type JsonObject, ownValue } from '../json.js';
import { Expressions } from '../lowering/expressions.js';
import { valueRules } from '../lowering/value-rules.js';
import { valueTypeOf } from '../lowering/value-types.js';
import type { Concepts } from '../model/concept.js';
import { Site } from './site.js';

interface Test {
  readonly fires: CheckedExpression;
  readonly message: string;
}

/** By the concepts of one change, and then by the field: many instances are held to the same few tests. */
const knownTests = new WeakMap<Concepts, Map<string, Test[]>>();

/** The rules that a decision holds the field to, but for `required`. */
function testsOf(name: string, field: ValueDefinition, concepts: Concepts): Test[] {
  const known = knownTests.get(concepts) ?? new Map<string, Test[]>();
  const key = JSON.stringify([name, field]);
  knownTests.set(concepts, known);
  const tests = known.get(key) ?? buildTests(name, field, concepts);
  known.set(key, tests);
  return tests;
}

function buildTests(name: string, field: ValueDefinition, concepts: Concepts): Test[] {
  const scope = { fields: { value: valueTypeOf(field) }, facts: {}, warnOfUndeclared: false };
  const expressions = new Expressions({ scope, concepts, seesModel: false });
  const place = { segments: ['value'], label: `"${name}"` };
  const rules = valueRules({ ...field, required: false }, place, { types: false, taken: () => false });
  return rules.flatMap(({ origin, fires, message }) => {
    // Faults in the field itself are reported with its entity.
    const site = new Site();
    const checked = expressions.constraint(site, fires);
    const options = origin === 'options' && field.options?.join(', ');
    return site.notes.faults.length > 0
      ? []
      : [{ fires: checked, message: options ? `"${name}" must be one of: ${options}.` : message }];
  });
}

/** Why the field cannot hold the value. */
export function valueFaults(name: string, value: Json, field: ValueDefinition, concepts: Concepts): string[] {
  // An instance may point to several others by one `fk`.
  const fault = typeFaults(value, valueTypeOf(field)).find(({ type }) => type.kind !== 'any');
  if (fault) return [`"${name}${fault.path}" must be ${fault.expected}.`];
  const facts = { ...NO_FACTS, record: { value } };
  return testsOf(name, field, concepts).flatMap(({ fires, message }) =>
    verdictOf(fires, facts) === false ? [] : [message],
  );
}

/** An entity that declares no fields admits any. */
export function checkInstance(values: JsonObject, of: string, concepts: Concepts, site: Site): void {
  const entity = entityIn(concepts, of);
  const declared = Object.keys(entity?.fields ?? {});
  if (!entity || declared.length === 0) return;
  const refuse = (at: Site, message: string, suggestion?: string): void =>
    at.error('INSTANCE_MISMATCH', message, suggestion);
  for (const name of Object.keys(values).filter((one) => !Object.hasOwn(entity.fields, one))) {
    refuse(site.key(name), `The entity has no field "${name}".`, didYouMean(name, declared));
  }
  const record = recordOf(values, entity, new Units(concepts), (name, message) => refuse(site.at(name), message));
  for (const [name, field] of Object.entries(entity.fields)) {
    const value = ownValue(record, name) ?? null;
    if (value === null && field.required) refuse(site.key(), `The field "${name}" is required.`);
    if (value !== null) for (const message of valueFaults(name, value, field, concepts)) refuse(site.at(name), message);
  }
}
