import { z } from 'zod';
import {
  decisionRequestSchema,
  instantSchema,
  jsonObjectSchema,
  nameSchema,
  refusalFrom,
  relationshipSchema,
  tableQuestionSchema,
  validate,
  type DecisionAnswer,
  type Principal,
  type Relationship,
} from '#contracts';
import type { JsonObject, Program, Secret, Verdict } from '#language';
import type { PolicyEnginePort, PolicyInput } from '#skeleton/policy/ports';
import { draftDecision, judgePolicy } from '../../decisions/application/judge.js';
import { answerOf } from '../../decisions/domain/decision.js';
import type { Evaluation } from '../../decisions/domain/policy-case.js';
import type { LoadedModel } from '../../model/application/ports.js';
import type { Rulebook } from '../../model/domain/rulebook.js';
import type { RelationshipGraph } from '../../relationships/application/ports.js';
import { answerOfTable } from '../../tables/domain/answer.js';
import { rulesReading } from '../domain/blind-rules.js';
import type { Answer } from '../domain/comparison.js';

const SOMEONE = { id: 'someone', roles: [] };
/** A host application, which may name any actor. */
const HOST: Principal = { id: 'bylaw', roles: ['bylaw:service'] };

const serverStandIns = { now: instantSchema.optional(), relationships: z.array(relationshipSchema).optional() };
const decisionQuestion = decisionRequestSchema.omit({ approvalId: true }).extend(serverStandIns);
const policyQuestion = z.strictObject({ policy: nameSchema, data: jsonObjectSchema.default({}), ...serverStandIns });

type GraphWith = (own: readonly Relationship[] | undefined) => RelationshipGraph | undefined;

export interface LocalResult {
  readonly answer: Answer;
  /** What the engine was asked, and what it said. */
  readonly asked: readonly (PolicyInput & { readonly verdicts: readonly Verdict[] })[];
}

export abstract class LocalTools {
  abstract engineOf(programs: readonly Program[]): Promise<PolicyEnginePort>;
  abstract graphOf(relationships: readonly Relationship[]): RelationshipGraph;
}

/** Puts requests to a model that need not be published. The judging is the server's own; nothing is logged or approved. */
export class LocalEvaluator {
  readonly #engines = new Map<Program | undefined, Promise<PolicyEnginePort>>();

  /** The `shared` relationships hold for every request. */
  constructor(
    readonly book: Rulebook,
    private readonly tools: LocalTools,
    private readonly shared?: readonly Relationship[],
  ) {}

  /** Throws the `Refusal` with which the server would answer. A rule that reads what is `concealed` passes. */
  async ask(request: JsonObject, concealed: readonly Secret[] = []): Promise<LocalResult> {
    if (request.table !== undefined)
      return { answer: answerOfTable(this.book, validate(tableQuestionSchema, request, 'request')), asked: [] };
    const program = this.programOf(request);
    const engine = await this.engineFor(program);
    const blind = rulesReading(program?.rules ?? [], concealed);
    const asked: LocalResult['asked'][number][] = [];
    const watched: PolicyEnginePort = {
      name: engine.name,
      isAllowed: (...question) => engine.isAllowed(...question),
      listPolicies: () => engine.listPolicies(),
      evaluate: async (input) => {
        const judged = (await engine.evaluate(input)).verdicts;
        const verdicts = (ofBlind: Verdict): Verdict[] =>
          input.rules.map(({ id }, index) => (blind.has(id) ? ofBlind : (judged[index] ?? 'unknown')));
        asked.push({ ...input, verdicts: verdicts('unknown') });
        return { verdicts: verdicts(false) };
      },
    };
    // Where none are given, every path is unknown: an empty graph would pass each rule that forbids one.
    const graphWith: GraphWith = (own) =>
      (this.shared ?? own) && this.tools.graphOf([...(this.shared ?? []), ...(own ?? [])]);
    const judge = request.policy === undefined ? decide : evaluate;
    return { answer: await judge({ book: this.book, engine: watched }, request, graphWith), asked };
  }

  /** That of the entity, Policy or rule which the request names. */
  programOf({ policy, entity }: JsonObject): Program | undefined {
    if (typeof policy !== 'string') return typeof entity === 'string' ? this.book.findEntity(entity) : undefined;
    return this.book.programs.find(({ rules }) =>
      rules.some(({ id, origin }) => id === policy && origin === 'written'),
    );
  }

  /** A program is compiled when it is first asked, so one question costs one build. */
  private engineFor(program: Program | undefined): Promise<PolicyEnginePort> {
    const engine = this.#engines.get(program) ?? this.tools.engineOf(program ? [program] : []);
    this.#engines.set(program, engine);
    return engine;
  }
}

async function decide(model: LoadedModel, given: JsonObject, graphWith: GraphWith): Promise<DecisionAnswer> {
  const { now, relationships, actor, ...request } = validate(decisionQuestion, given, 'request');
  const caller = { principal: HOST, requestId: 'local' };
  const stamp = { id: 'local', now: instantOf(now) };
  const graph = graphWith(relationships);
  const { decision } = await draftDecision(model, { ...request, actor: actor ?? SOMEONE }, caller, stamp, graph);
  if (decision.refusal) throw refusalFrom(decision.refusal);
  return answerOf(decision);
}

function evaluate(model: LoadedModel, given: JsonObject, graphWith: GraphWith): Promise<Evaluation> {
  const { policy, data, now, relationships } = validate(policyQuestion, given, 'request');
  const question = { policyId: policy, data, principal: 'actor' in data ? HOST : SOMEONE, now: instantOf(now) };
  return judgePolicy(model, question, graphWith(relationships));
}

function instantOf(given: string | undefined): string {
  return new Date(given ?? Date.now()).toISOString();
}
