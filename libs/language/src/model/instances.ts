import { entityIn, keyFieldOf } from '../definitions/fields.js';
import { type Diagnostic, didYouMean, MAX_SUGGESTIONS } from '../diagnostic.js';
import { isValueDefinition } from '../format/field.js';
import { isJsonArray, isJsonObject, type Json, ownValue } from '../json.js';
import { REQUEST } from '../reading/document.js';
import type { Concept, Concepts } from './concept.js';
import type { Proposal } from './proposal.js';
import { holdsStandIn, restrictedIn } from './stand-ins.js';

type Refuse = (instance: Concept, field: string, message: string, suggest?: () => string | undefined) => void;

interface Keys {
  /** The name of the instance that has each key. */
  readonly holders: ReadonlyMap<string, string>;
  /** A diagnostic neither quotes nor suggests a restricted value, since anyone may come to read it. */
  readonly areSecret: boolean;
}

const valueOf = ({ attributes: { fields } }: Concept, field: string): Json =>
  (isJsonObject(fields) ? ownValue(fields, field) : undefined) ?? null;

const textOf = (value: Json): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** Among the instances of an entity that has a key, no two share one, and each reference to it finds one. */
export function checkKeys(before: Concepts, concepts: Concepts, proposals: readonly Proposal[]): Diagnostic[] {
  const instances = new Map<string, Concept[]>();
  for (const concept of concepts.values()) {
    const { of } = concept.attributes;
    if (concept.type !== 'Instance' || typeof of !== 'string') continue;
    if (!instances.get(of)?.push(concept)) instances.set(of, [concept]);
  }
  const proposed = new Map(proposals.map((proposal) => [proposal.concept.name, proposal]));
  const diagnostics: Diagnostic[] = [];
  const refuse: Refuse = ({ name }, field, message, suggest) => {
    const suggestion = diagnostics.length < MAX_SUGGESTIONS ? suggest?.() : undefined;
    const place = proposed.get(name)?.draftAt([])?.locate(['fields', field]);
    const fault = place
      ? { code: 'INSTANCE_MISMATCH', message, ...place }
      : {
          code: 'BREAKS_STORED',
          message: `This breaks the stored Instance "${name}". ${message}`,
          ...(proposals[0]?.position ?? REQUEST),
        };
    diagnostics.push({ severity: 'error', ...fault, ...(suggestion && { suggestion }) });
  };

  const isRestricted = ([instance]: readonly Concept[], field: string): boolean =>
    instance !== undefined && restrictedIn(instance, before, concepts).has(field);
  const keys = new Map<string, Keys | undefined>();
  const keysOf = (entity: string): Keys | undefined => {
    const field = keyFieldOf(entityIn(concepts, entity));
    if (field !== undefined && !keys.has(entity)) {
      // The stored ones come first, so that a clash is reported in the change.
      const order = (instances.get(entity) ?? []).toSorted((a, b) => +proposed.has(a.name) - +proposed.has(b.name));
      const areKnown = !order.some((instance) => holdsStandIn(instance, field, concepts));
      keys.set(entity, areKnown ? keysIn(order, field, isRestricted(order, field), refuse) : undefined);
    }
    return keys.get(entity);
  };
  for (const [entity, members] of instances) {
    keysOf(entity);
    for (const [field, { to, of }] of Object.entries(entityIn(concepts, entity)?.fields ?? {})) {
      const target = to ?? (of && isValueDefinition(of) ? of.constraints?.refers_to : undefined);
      const known = target === undefined ? undefined : keysOf(target);
      if (!known) continue;
      const targets = { ...known, areSecret: known.areSecret || isRestricted(members, field) };
      for (const instance of members.filter((one) => !holdsStandIn(one, field, concepts))) {
        checkReference(instance, field, target ?? '', targets, refuse);
      }
    }
  }
  return diagnostics;
}

function keysIn(instances: readonly Concept[], field: string, areSecret: boolean, refuse: Refuse): Keys {
  const holders = new Map<string, string>();
  for (const instance of instances.filter((one) => valueOf(one, field) !== null)) {
    const key = textOf(valueOf(instance, field));
    const holder = holders.get(key);
    if (holder === undefined) holders.set(key, instance.name);
    else refuse(instance, field, areSecret ? 'Its key is taken.' : `The key "${key}" is already that of "${holder}".`);
  }
  return { holders, areSecret };
}

function checkReference(
  instance: Concept,
  field: string,
  target: string,
  { holders, areSecret }: Keys,
  refuse: Refuse,
): void {
  const value = valueOf(instance, field);
  for (const key of (isJsonArray(value) ? value : [value]).filter((one) => one !== null).map(textOf)) {
    if (holders.has(key)) continue;
    const message = `No instance of "${target}" has ${areSecret ? `the key in "${field}"` : `the key "${key}"`}.`;
    refuse(instance, field, message, () => (areSecret ? undefined : didYouMean(key, holders.keys())));
  }
}
