/** The evaluator's judging alone, for deciding without a server. It loads neither Nest nor the database. */
export { MemoryGraph } from './relationships/adapters/memory-graph.js';
export { draftDecision, judge, judgePolicy } from './decisions/application/judge.js';
export type { Evaluation } from './decisions/domain/policy-case.js';
export type { LoadedModel } from './model/application/ports.js';
export { answerOf } from './decisions/domain/decision.js';
export { Rulebook } from './model/domain/rulebook.js';
export { StoredRowJudge, type StoredRowJudgement } from './decisions/application/stored-row-judge.js';
export type { Hit } from './decisions/domain/hit.js';
export { BuiltinTools } from './model-tests/adapters/builtin-tools.js';
export { LocalEvaluator, type LocalResult } from './model-tests/application/local-evaluator.js';
export type { TableEvaluation } from './tables/domain/answer.js';
export { runCase } from './model-tests/application/run-case.js';
