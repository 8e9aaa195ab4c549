import { z } from 'zod';
import {
  decisionRequestSchema,
  instantSchema,
  jsonObjectSchema,
  nameSchema,
  refusalFrom,
  relationshipSchema,
  validate,
  type DecisionAnswer,
  type Principal,
  type Relationship,
} from '#contracts';
import {
  answerOf,
  draftDecision,
  judgePolicy,
  MemoryGraph,
  Rulebook,
  type Evaluation,
  type LoadedModel,
} from '#evaluator/judging';
import type { JsonObject, Model, Program, Verdict } from '#language';
import { BuiltinEngineFactory, findOpa, OpaCompiler, OpaWasmEngineFactory } from '#skeleton/policy/adapters';
import type { EngineName, PolicyEnginePort, PolicyInput } from '#skeleton/policy/ports';
import { blameCommand, usageError } from '../failure.js';

/** Files have no version until they are published. */
const UNPUBLISHED = 0;
const SOMEONE = { id: 'someone', roles: [] };
/** A host application, which may name any actor. */
const HOST: Principal = { id: 'bylaw', roles: ['bylaw:service'] };

const serverStandIns = { now: instantSchema.optional(), relationships: z.array(relationshipSchema).optional() };
const decisionQuestion = decisionRequestSchema.omit({ approvalId: true }).extend(serverStandIns);
const policyQuestion = z.strictObject({ policy: nameSchema, data: jsonObjectSchema.default({}), ...serverStandIns });

export type Answer = DecisionAnswer | Evaluation;

export interface LocalResult {
  readonly answer: Answer;
  /** What the engine was asked, and what it said. */
  readonly asked: readonly (PolicyInput & { readonly verdicts: readonly Verdict[] })[];
}

/** Puts requests to a model that is only in files. The judging is the server's own; nothing is logged or approved. */
export class LocalEvaluator {
  readonly #book: Rulebook;
  readonly #engines = new Map<Program | undefined, Promise<PolicyEnginePort>>();

  private constructor(
    private readonly model: Model,
    private readonly load: (programs: readonly Program[]) => Promise<PolicyEnginePort>,
  ) {
    this.#book = new Rulebook(UNPUBLISHED, model.programs(), model.world());
  }

  static async on(model: Model, engine: EngineName): Promise<LocalEvaluator> {
    if (engine === 'builtin')
      return new LocalEvaluator(model, (programs) =>
        new BuiltinEngineFactory().create(programs.map((program) => ({ program }))),
      );
    const opa = await findOpa().catch(blameCommand);
    if (opa === undefined)
      throw usageError('The engine opa-wasm needs OPA. Put opa on the PATH, or run "bylaw setup opa".');
    const compiler = new OpaCompiler(opa);
    const compile = async (program: Program) => ({ program, wasm: await compiler.compile(program) });
    return new LocalEvaluator(model, async (programs) =>
      new OpaWasmEngineFactory().create(await Promise.all(programs.map(compile))),
    );
  }

  /** Throws the `Refusal` with which the server would answer. */
  async ask(request: JsonObject, shared?: readonly Relationship[]): Promise<LocalResult> {
    const { policy, entity } = request;
    const name = typeof policy === 'string' ? this.model.ruleOwner(policy) : entity;
    const engine = await this.engineFor(typeof name === 'string' ? this.model.program(name) : undefined);
    const asked: LocalResult['asked'][number][] = [];
    const watched: PolicyEnginePort = {
      name: engine.name,
      isAllowed: (...question) => engine.isAllowed(...question),
      listPolicies: () => engine.listPolicies(),
      evaluate: async (input) => {
        const { verdicts } = await engine.evaluate(input);
        asked.push({ ...input, verdicts });
        return { verdicts };
      },
    };
    const loaded = { book: this.#book, engine: watched };
    return { answer: await (policy === undefined ? decide : evaluate)(loaded, request, shared), asked };
  }

  /** A program is compiled when it is first asked, so one question costs one build. */
  private engineFor(program: Program | undefined): Promise<PolicyEnginePort> {
    const engine = this.#engines.get(program) ?? this.load(program ? [program] : []);
    this.#engines.set(program, engine);
    return engine;
  }
}

async function decide(
  model: LoadedModel,
  given: JsonObject,
  shared?: readonly Relationship[],
): Promise<DecisionAnswer> {
  const { now, relationships, actor, ...request } = validate(decisionQuestion, given, 'request');
  const caller = { principal: HOST, requestId: 'local' };
  const stamp = { id: 'local', now: instantOf(now) };
  const surroundings = { graph: graphOf(shared, relationships) };
  const { decision } = await draftDecision(model, { ...request, actor: actor ?? SOMEONE }, caller, stamp, surroundings);
  if (decision.refusal) throw refusalFrom(decision.refusal);
  return answerOf(decision);
}

function evaluate(model: LoadedModel, given: JsonObject, shared?: readonly Relationship[]): Promise<Evaluation> {
  const { policy, data, now, relationships } = validate(policyQuestion, given, 'request');
  const question = { policyId: policy, data, principal: 'actor' in data ? HOST : SOMEONE, now: instantOf(now) };
  return judgePolicy(model, question, graphOf(shared, relationships));
}

/** Where none are given, every path is unknown: an empty graph would pass each rule that forbids one. */
function graphOf(...lists: (readonly Relationship[] | undefined)[]): MemoryGraph | undefined {
  return lists.some(Boolean) ? new MemoryGraph(lists.flatMap((list) => list ?? [])) : undefined;
}

function instantOf(given: string | undefined): string {
  return new Date(given ?? Date.now()).toISOString();
}

/** Those of the file that `--relationships` names. */
export async function sharedRelationships(file: string | undefined): Promise<Relationship[] | undefined> {
  return file === undefined ? undefined : (await import('../relationships/read.js')).readRelationships(file);
}
