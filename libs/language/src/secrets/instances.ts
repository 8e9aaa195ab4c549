import { NO_FACTS, type Actor } from '../expression/index.js';
import { canonicalJson, isJsonArray, isJsonObject, type Json, type JsonObject } from '../json.js';
import type { Concept } from '../model/concept.js';
import { diffConcepts, type ConceptDiff } from '../model/diff.js';
import type { Model } from '../model/model.js';
import type { EntityProgram } from '../program/program.js';
import { HIDDEN, maskOrNothing, replaceSecrets, type Secret } from './conceal.js';
import { guardsOf, hides } from './guards.js';

type Reader = Pick<Actor, 'id' | 'roles'>;

const RECORD = { source: 'record', segments: [] } as const;
/** In a diff, where a mask would make two values look alike. */
const HIDDEN_CHANGED = '[hidden, changed]';
const LISTS_OF_INSTANCES = ['instances', 'entity_instances'];

/** The places below `root` that the entity's controls hide from the reader, in any of these records. */
function secretsIn(
  records: readonly JsonObject[],
  entity: EntityProgram,
  { id, roles }: Reader,
  root: readonly string[],
): Secret[] {
  const facts = { ...NO_FACTS, actor: { id, roles } };
  return guardsOf(entity).flatMap(({ visibleTo, condition, segments, mask, exact }) => {
    const lacksRole = visibleTo !== undefined && !visibleTo.some((role) => roles.includes(role));
    const isHidden = lacksRole || (condition !== undefined && hides(condition.fires, { entity, records }, facts));
    return isHidden ? [{ path: [...root, ...segments], mask, ...(exact && { exact }) }] : [];
  });
}

/** What the reader may not see in the lists that Policies range over. A name that one instance hides, all do. */
export function secretsOfWorld(
  world: JsonObject,
  entityNamed: (name: string) => EntityProgram | undefined,
  reader: Reader,
): Secret[] {
  const byEntity = new Map<string, JsonObject[]>();
  for (const item of isJsonArray(world.instances) ? world.instances.filter(isJsonObject) : []) {
    if (typeof item.of === 'string' && !byEntity.get(item.of)?.push(item)) byEntity.set(item.of, [item]);
  }
  return [...byEntity].flatMap(([name, records]) => {
    const entity = entityNamed(name);
    return entity ? LISTS_OF_INSTANCES.flatMap((list) => secretsIn(records, entity, reader, ['context', list])) : [];
  });
}

/**
 * Shows concepts to one reader. A value of an Instance is concealed if any of the models restricts it, so neither a
 * draft nor a past version reveals what the current model hides, and loosening a control does not reveal the past.
 */
export class Concealment {
  constructor(
    private readonly models: readonly Model[],
    private readonly reader: Reader,
  ) {}

  /** The very same concept, where nothing in it is concealed. */
  concept(concept: Concept): Concept {
    return this.shown(concept);
  }

  /** A concealed value that changes is listed too, without either value. */
  diff(before: readonly Concept[], after: readonly Concept[]): ConceptDiff[] {
    const earlier = new Map(before.map((concept) => [concept.name, concept]));
    return diffConcepts(
      before.map((concept) => this.shown(concept)),
      after.map((concept) => this.shown(concept, earlier.get(concept.name))),
    );
  }

  private shown(concept: Concept, earlier?: Concept): Concept {
    const { fields } = concept.attributes;
    if (concept.type !== 'Instance' || !isJsonObject(fields)) return concept;
    const standIn: Parameters<typeof replaceSecrets>[3] = (value, covering, depth, other) => {
      const cover = (secret: Json): Json => maskOrNothing(secret, covering, depth, undefined) ?? HIDDEN;
      const differs = other !== undefined && canonicalJson(other) !== canonicalJson(value);
      return differs && cover(other) === cover(value) ? HIDDEN_CHANGED : cover(value);
    };
    const shown = replaceSecrets(fields, RECORD, this.secretsOf(concept), standIn, earlier?.attributes.fields);
    return shown === fields ? concept : { ...concept, attributes: { ...concept.attributes, fields: shown } };
  }

  private secretsOf(instance: Concept): Secret[] {
    const revisions = new Set([instance, ...this.models.flatMap(({ concepts }) => concepts.get(instance.name) ?? [])]);
    return [...revisions].flatMap(({ type, attributes: { of, fields } }) => {
      if (type !== 'Instance' || typeof of !== 'string' || !isJsonObject(fields)) return [];
      return this.models.flatMap((model): Secret[] => {
        if (model.concepts.get(of)?.type !== 'Entity') return [];
        const entity = model.programIfValid(of);
        // The controls of an entity that no longer checks are not known.
        return entity?.kind === 'entity'
          ? secretsIn([fields], entity, this.reader, ['record'])
          : Object.keys(fields).map((name) => ({ path: ['record', name] }));
      });
    });
  }
}
