import { entityIn } from '../definitions/fields.js';
import { quantityOf, recordOf } from '../definitions/quantity.js';
import { Units } from '../definitions/units.js';
import { objectAt, type Json, type JsonObject, ownValue } from '../json.js';
import type { Concept, Concepts, ConceptType } from './concept.js';
import { localNameOf, namespaceOf } from './naming.js';

/** The part of a concept that the verdict of a Policy over the model can depend on. */
export function visiblePartOf({ type, attributes }: Concept): JsonObject | undefined {
  if (type === 'Policy' || type === 'Declaration' || type === 'Table') return undefined;
  const { governance: _rules, workflow: _steps, forms: _forms, ...visible } = attributes;
  return { ...visible, type };
}

function commonFactsOf(concept: Concept): JsonObject {
  const { description = null, owner = null, sources = [], version = null, annotations } = concept.attributes;
  const identity = { name: localNameOf(concept), namespace: namespaceOf(concept) ?? 'default' };
  return { ...objectAt(annotations), ...identity, description, owner, sources, version };
}

/** A member that one item has and another lacks is null there, as an empty field is. One that none has is unknown. */
function nullsFor(maps: readonly JsonObject[]): JsonObject {
  return Object.fromEntries(maps.flatMap((map) => Object.keys(map).map((key) => [key, null])));
}

function groupBy(concepts: Iterable<Concept>, keyOf: (concept: Concept) => Json | undefined): Map<unknown, Concept[]> {
  const groups = new Map<unknown, Concept[]>();
  for (const concept of concepts) {
    const group = groups.get(keyOf(concept)) ?? [];
    groups.set(keyOf(concept), group);
    group.push(concept);
  }
  return groups;
}

class ModelLists {
  private readonly byType: Map<unknown, Concept[]>;
  private readonly units: Units;

  constructor(private readonly concepts: Concepts) {
    const sorted = [...concepts.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
    this.byType = groupBy(sorted, ({ type }) => type);
    this.units = new Units(concepts);
  }

  flows(): JsonObject[] {
    const nulls = nullsFor(this.all('Flow').map(({ attributes }) => objectAt(attributes.annotations)));
    return this.all('Flow').map((flow) => {
      const { resource, quantity = null } = flow.attributes;
      const [from, to] = [this.nameOf(flow.attributes.from), this.nameOf(flow.attributes.to)];
      const moved = { resource: this.nameOf(resource), unit: this.named(resource)?.attributes.unit ?? null, quantity };
      return { ...nulls, ...commonFactsOf(flow), ...moved, from, to, from_entity: from, to_entity: to };
    });
  }

  entities(): JsonObject[] {
    const bindings = groupBy(this.all('Binding'), ({ attributes }) => attributes.to);
    return this.all('Entity').map((entity) => ({
      ...commonFactsOf(entity),
      classification: entity.attributes.classification ?? null,
      fields: Object.keys(objectAt(entity.attributes.fields)),
      roles: (bindings.get(entity.name) ?? []).map(({ attributes }) => this.nameOf(attributes.role)),
    }));
  }

  resources(): JsonObject[] {
    return this.all('Resource').map((one) => ({ ...commonFactsOf(one), unit: one.attributes.unit ?? null }));
  }

  relations(): JsonObject[] {
    return this.all('Relation').map((relation) => {
      const { attributes } = relation;
      const [subject, object] = [this.nameOf(attributes.subject), this.nameOf(attributes.object)];
      const roles = { subject, object, subject_role: subject, object_role: object };
      return {
        ...commonFactsOf(relation),
        ...roles,
        predicate: attributes.predicate,
        via: this.nameOf(attributes.via),
      };
    });
  }

  instancesOf(type: ConceptType): JsonObject[] {
    const kinds = groupBy(this.all('Instance'), ({ attributes }) => attributes.of);
    return this.all(type).flatMap((kind) => this.instancesOfOne(kind, kinds.get(kind.name) ?? []));
  }

  private instancesOfOne(kind: Concept, instances: readonly Concept[]): JsonObject[] {
    const entity = instances.length > 0 ? entityIn(this.concepts, kind.name) : undefined;
    const nulls = nullsFor(instances.map(({ attributes }) => objectAt(attributes.fields)));
    return instances.map((instance) => {
      const written = objectAt(instance.attributes.fields);
      const values = Object.entries(entity ? recordOf(written, entity, this.units) : written);
      const units = values.flatMap(([name, value]): [string, string][] => {
        const unit = quantityOf(value)?.unit ?? ownValue(entity?.fields ?? {}, name)?.constraints?.unit;
        return unit === undefined ? [] : [[name, unit]];
      });
      return {
        ...nulls,
        ...commonFactsOf(instance),
        id: instance.name,
        entity: localNameOf(kind),
        ...Object.fromEntries(values.map(([name, value]) => [name, quantityOf(value)?.value ?? value])),
        of: kind.name,
        ...(units.length > 0 && { unit_of: Object.fromEntries(units) }),
      };
    });
  }

  private all(type: ConceptType): readonly Concept[] {
    return this.byType.get(type) ?? [];
  }

  private named(name: Json | undefined): Concept | undefined {
    return typeof name === 'string' ? this.concepts.get(name) : undefined;
  }

  private nameOf(name: Json | undefined): string | null {
    const concept = this.named(name);
    return concept ? localNameOf(concept) : null;
  }
}

/** The lists of the model that a Policy may range over. */
export function worldOf(concepts: Concepts): JsonObject {
  const world = new ModelLists(concepts);
  const ofEntities = world.instancesOf('Entity');
  return {
    flows: world.flows(),
    entities: world.entities(),
    resources: world.resources(),
    relations: world.relations(),
    instances: [...ofEntities, ...world.instancesOf('Resource')],
    entity_instances: ofEntities,
  };
}
