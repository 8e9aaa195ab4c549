import type { DecisionRequest, ReconciledRecord, StoredRecord } from '#contracts';
import type { Actor } from '#language';
import type { LoadedModel } from '../../model/application/ports.js';
import type { RelationshipGraph } from '../../relationships/application/ports.js';
import type { Decision } from '../domain/decision.js';
import { reconcile } from '../domain/drift.js';
import type { Evaluation, PolicyQuestion } from '../domain/policy-case.js';
import { hasUnlogged } from '../domain/restrictions.js';
import { storableOf, type Answers } from '../domain/withhold.js';
import { draftDecision, judgePolicy, type Caller } from './judge.js';

/** What each computation takes and gives. Both are plain data, so that it can run on any thread. */
export interface Computations {
  readonly decide: {
    readonly input: { request: DecisionRequest; caller: Caller; stamp: Pick<Decision, 'id' | 'now'> };
    readonly output: Answers<Decision>;
  };
  readonly evaluatePolicy: { readonly input: PolicyQuestion; readonly output: Evaluation };
  readonly reconcile: {
    readonly input: { entity: string; records: readonly StoredRecord[]; reader: Actor; now: string };
    readonly output: Answers<ReconciledRecord[]>;
  };
}

export type ComputationName = keyof Computations;
export type InputOf<Name extends ComputationName> = Computations[Name]['input'];
export type OutputOf<Name extends ComputationName> = Computations[Name]['output'];

type Compute<Name extends ComputationName> = (
  model: LoadedModel,
  input: InputOf<Name>,
  graph: RelationshipGraph,
) => Promise<OutputOf<Name>>;

export const COMPUTATIONS: { readonly [Name in ComputationName]: Compute<Name> } = {
  decide: async (model, { request, caller, stamp }, graph) => {
    const { decision } = await draftDecision(model, request, caller, stamp, graph);
    return { result: decision, storable: decision.withheld && storableOf(decision) };
  },
  evaluatePolicy: judgePolicy,
  reconcile: ({ book, stepLimit }, { entity, records, reader, now }) => {
    const inspection = {
      book,
      entity: book.entity(entity),
      reader,
      now,
      stepLimit: stepLimit && stepLimit / records.length,
    };
    const all = (isForStorage: boolean): ReconciledRecord[] =>
      records.map((stored) => reconcile({ ...inspection, isForStorage }, stored));
    return Promise.resolve({ result: all(false), storable: hasUnlogged(book) ? all(true) : undefined });
  },
};
