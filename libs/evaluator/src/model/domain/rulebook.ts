import { invalid, notFound } from '#contracts';
import { didYouMean, foldName, type CheckedRule, type EntityProgram, type JsonObject, type Program } from '#language';

export interface PlacedRule {
  readonly program: Program;
  /** The rule alone, as engines take it; or none, while it is off. */
  readonly rules: readonly CheckedRule[];
}

/** One version of the model, indexed for deciding. */
export class Rulebook {
  private readonly entities = new Map<string, EntityProgram>();
  private byFoldedName: ReadonlyMap<string, EntityProgram> | undefined;
  private written: ReadonlyMap<string, PlacedRule> | undefined;

  constructor(
    readonly semanticVersion: number,
    readonly programs: readonly Program[],
    /** The model itself, as the facts that Policies range over. */
    readonly world: JsonObject,
  ) {
    for (const program of programs) if (program.kind === 'entity') this.entities.set(program.name, program);
  }

  findEntity(name: string): EntityProgram | undefined {
    return this.entities.get(name);
  }

  /** The entity whose rows a key such as `vendor`, `Vendor` or `vendors` would hold. */
  entityCalled(key: string): EntityProgram | undefined {
    const byName = (this.byFoldedName ??= new Map([...this.entities].map(([name, one]) => [foldName(name), one])));
    const folded = foldName(key);
    const singulars = [folded, folded.replace(/s$/, ''), folded.replace(/es$/, ''), folded.replace(/ies$/, 'y')];
    return this.entities.get(key) ?? singulars.map((name) => byName.get(name)).find(Boolean);
  }

  entity(name: string): EntityProgram {
    const entity = this.entities.get(name);
    if (entity) return entity;
    const message = `There is no entity ${JSON.stringify(name)}. ${didYouMean(name, this.entities.keys()) ?? ''}`;
    throw invalid('entity', 'UNKNOWN_ENTITY', message.trim());
  }

  /** A Policy or a written rule. */
  rule(id: string): PlacedRule {
    this.written ??= new Map(
      this.programs.flatMap((program) =>
        program.rules
          .filter(({ origin }) => origin === 'written')
          .map((rule) => [rule.id, { program, rules: rule.mode === 'off' ? [] : [rule] }] as const),
      ),
    );
    const placed = this.written.get(id);
    if (!placed) throw notFound('Policy or rule', id, didYouMean(id, this.written.keys()));
    return placed;
  }
}

export function memoised<Key extends object, Value>(derive: (key: Key) => Value): (key: Key) => Value {
  const derived = new WeakMap<Key, Value>();
  return (key) => {
    let value = derived.get(key);
    if (value === undefined) derived.set(key, (value = derive(key)));
    return value;
  };
}

/** Works a value out once for each program. Programs never change, and outlive the versions that share them. */
export const perEntity: <Value>(derive: (entity: EntityProgram) => Value) => (entity: EntityProgram) => Value =
  memoised;

export const perVersion: <Value>(derive: (book: Rulebook) => Value) => (book: Rulebook) => Value = memoised;
