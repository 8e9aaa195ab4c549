import type { Actor, CheckedRule, Facts, Program, Verdict } from '#language';

export type EngineName = 'opa-wasm' | 'builtin';

export interface PolicyInput {
  /** The name of an entity or of a Policy. */
  readonly program: string;
  /** The rules of that program to judge. Engines prepare per array, so pass the same one again where you can. */
  readonly rules: readonly CheckedRule[];
  readonly facts: Facts;
}

export interface PolicyDecision {
  /** Whether each rule fires, in the order asked. */
  readonly verdicts: readonly Verdict[];
}

/** One version of the model, ready to be asked. It never changes: a new version is a new engine. */
export interface PolicyEnginePort {
  readonly name: EngineName;
  /** Rejects with an `EngineFailure` where it cannot judge every rule asked. */
  evaluate(input: PolicyInput): Promise<PolicyDecision>;
  /** From the entity's access lists. An action without a list is open, unless it misspells one that has a list. */
  isAllowed(user: Actor, action: string, resource: string): Promise<boolean>;
  /** The ids of all Policies and written rules. */
  listPolicies(): Promise<string[]>;
}

export class EngineFailure extends Error {
  override readonly name = 'EngineFailure';
}

export interface CompiledProgram {
  readonly program: Program;
  /** A module that holds it, and maybe others. Absent while no compiler has been at hand. */
  readonly wasm?: Uint8Array;
}

export interface PolicyEngineFactory {
  /** Reuses what it prepared for a `CompiledProgram` object it has seen, so a reload costs only what changed. */
  create(programs: readonly CompiledProgram[]): Promise<PolicyEnginePort>;
}
