/** The evaluator's judging alone, for deciding without a server. It loads neither Nest nor the database. */
export { MemoryGraph } from './adapters/relationships/memory-graph.js';
export { draftDecision, judge, judgePolicy, type Evaluation } from './application/judge.js';
export type { LoadedModel } from './application/ports.js';
export { answerOf } from './domain/decision.js';
export { Rulebook } from './domain/rulebook.js';
