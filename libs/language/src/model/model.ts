import { checkConcept } from '../checking/concept.js';
import { Site } from '../checking/site.js';
import { isError } from '../diagnostic.js';
import { canonicalJson, type JsonObject } from '../json.js';
import type { Program } from '../program/program.js';
import type { Concept, Concepts } from './concept.js';
import { rulesOf, StoredConceptError } from './definition.js';
import { visiblePartOf, worldOf } from './world.js';

/** A value that is worked out on first use. Versions of a model share one for as long as its inputs stand. */
interface Lazy<Value> {
  value?: Value;
}

/** One version of the model. It never changes. */
export class Model {
  private constructor(
    readonly concepts: Concepts,
    private readonly cells: ReadonlyMap<string, Lazy<Program>>,
    private readonly owners: ReadonlyMap<string, string>,
    private readonly facts: Lazy<JsonObject>,
  ) {}

  static readonly empty = new Model(new Map(), new Map(), new Map(), {});

  /** The program of an entity, a Policy or a table. A stored concept that no longer checks throws: no rule is ever dropped. */
  program(name: string): Program | undefined {
    const [concept, cell] = [this.concepts.get(name), this.cells.get(name)];
    if (!concept || !cell || cell.value) return cell?.value;
    const site = new Site();
    const program = checkConcept(concept, this.concepts, site);
    const fault = site.notes.faults.find(isError);
    if (fault) throw new StoredConceptError(name, `${fault.path.join('.')}: ${fault.message}`);
    return (cell.value = program);
  }

  /** The programs of all concepts, or of those named. */
  programs(names: Iterable<string> = this.concepts.keys()): Program[] {
    return [...names].flatMap((name) => this.program(name) ?? []);
  }

  /** For planning, since a change must be able to replace a stored concept that no longer checks. */
  programIfValid(name: string): Program | undefined {
    try {
      return this.program(name);
    } catch (error) {
      if (error instanceof StoredConceptError) return undefined;
      throw error;
    }
  }

  /** The name of the entity or Policy that holds a written rule. */
  ruleOwner(id: string): string | undefined {
    return this.owners.get(id);
  }

  /** The context facts that Policies range over. */
  world(): JsonObject {
    return (this.facts.value ??= worldOf(this.concepts));
  }

  /** For `planChange`, which vouches that `programs` holds every program that the change alters. */
  with(upserted: readonly Concept[], removed: readonly Concept[], programs: readonly Program[]): Model {
    const [concepts, cells, owners] = [new Map(this.concepts), new Map(this.cells), new Map(this.owners)];
    const replaced = upserted.flatMap(({ name }) => this.concepts.get(name) ?? []);
    for (const { id } of [...removed, ...replaced].flatMap(rulesOf)) owners.delete(id);
    for (const { name } of [...removed, ...replaced]) cells.delete(name);
    for (const { name } of removed) concepts.delete(name);
    for (const concept of upserted) {
      concepts.set(concept.name, concept);
      if (['Entity', 'Policy', 'Table'].includes(concept.type)) cells.set(concept.name, {});
      for (const { id } of rulesOf(concept)) owners.set(id, concept.name);
    }
    for (const program of programs) cells.set(program.name, { value: program });

    const factText = (concept?: Concept): string => canonicalJson((concept && visiblePartOf(concept)) ?? null);
    const isSame = ({ name }: Concept): boolean => factText(this.concepts.get(name)) === factText(concepts.get(name));
    return new Model(concepts, cells, owners, [...upserted, ...removed].every(isSame) ? this.facts : {});
  }
}

export const emptyModel = Model.empty;

/** The model of concepts that were checked when they were stored. Programs are built on first use. */
export function loadModel(concepts: readonly Concept[]): Model {
  return emptyModel.with(concepts, [], []);
}
