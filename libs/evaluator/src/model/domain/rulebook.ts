import { invalid, notFound } from '#contracts';
import { didYouMean, type CheckedRule, type EntityProgram, type JsonObject, type Program } from '#language';

export interface PlacedRule {
  readonly program: Program;
  /** The rule alone, as engines take it; or none, while it is off. */
  readonly rules: readonly CheckedRule[];
}

/** One version of the model, indexed for deciding. */
export class Rulebook {
  private readonly entities = new Map<string, EntityProgram>();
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

/** Works a value out once for each program. Programs never change, and outlive the versions that share them. */
export function perEntity<Value>(derive: (entity: EntityProgram) => Value): (entity: EntityProgram) => Value {
  const derived = new WeakMap<EntityProgram, Value>();
  return (entity) => {
    let value = derived.get(entity);
    if (value === undefined) derived.set(entity, (value = derive(entity)));
    return value;
  };
}
