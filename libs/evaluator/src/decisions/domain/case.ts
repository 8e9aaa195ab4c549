import { invalid, type Transition } from '#contracts';
import { didYouMean, isAboutStates, isBlankValue, lookalikeIn, ownValue, sameValue } from '#language';
import type { CheckedRule, EntityProgram, Facts, JsonObject, Program, Verdict } from '#language';
import type { Rulebook } from '../../model/domain/rulebook.js';
import type { TracedFacts } from '../../relationships/domain/trace.js';
import { completed, factsOf, isUpsert, readValues, type Question, type Reading } from './request.js';
import { selectRules } from './selection.js';
import { refuseExcessiveWork } from './workload.js';

/** A question as it is put to an engine. */
export interface Case {
  /** In the spelling of the model. */
  readonly question: Question;
  readonly undeclared: Reading<unknown>['undeclared'];
  readonly entity: EntityProgram;
  readonly facts: TracedFacts;
  readonly rules: readonly CheckedRule[];
  readonly transition: Transition | null;
  /** A create that brings a stored record must pass as an update too. */
  readonly asUpdate?: Case;
}

/** A case, and what an engine said of each of its rules. */
export interface Evaluated {
  readonly subject: Case;
  readonly verdicts: readonly Verdict[];
}

/** Refuses a question that names what the model lacks, or that leaves out what a rule needs. */
export function frameCase(book: Rulebook, asked: Question, stepLimit?: number): Case {
  const entity = book.entity(asked.request.entity);
  const { action } = asked.request;
  if (!entity.actions.includes(action)) throw unknownName('action', action, entity, entity.actions);
  const { values: request, undeclared } = readValues(entity, asked.request);
  const question = request === asked.request ? asked : { ...asked, request };
  const subject = caseOf(entity, question, undeclared);
  refuseExcessiveWork(subject.rules, subject.facts, stepLimit);
  if (!isUpsert(request)) return subject;
  const update = { ...question, request: { ...request, action: 'update' } };
  const asUpdate = caseOf(entity, update, undeclared);
  refuseExcessiveWork(asUpdate.rules, asUpdate.facts, stepLimit);
  return { ...subject, asUpdate };
}

function caseOf(entity: EntityProgram, question: Question, undeclared: Case['undeclared']): Case {
  const { checkpoint, action } = question.request;
  const facts = completed(entity, factsOf(question));
  refuseLookalikes(entity, facts);
  const lacksPrevious = action !== 'create' && facts.previous === undefined;
  const from = action === 'create' || !facts.previous ? null : stateOf(entity, facts.previous);
  const to = stateOf(entity, facts.record);
  const moves = !lacksPrevious && (from !== to || hasIllTypedState(entity, facts.record));
  const forms = formsOf(entity, question.request.form, facts);

  const situation = { checkpoint, action, forms, states: { from, to }, moves, lacksPrevious };
  const { rules, wanting } = selectRules(entity, situation);
  if (wanting) {
    const message = `previous is required: ${wanting.id} compares the record with how it is stored.`;
    throw invalid('previous', 'REQUIRED', message);
  }
  return { question, undeclared, entity, facts, rules, transition: moves ? { from, to } : null };
}

/** A name whose accents are encoded otherwise than the model's would count as absent, and could pass a rule. */
export function refuseLookalikes(program: Program, facts: Facts): void {
  const found = lookalikeIn(program, facts);
  if (found) throw invalid(found.path, 'LOOKALIKE_NAME', found.message);
}

/** For a delete that came without its row, which would pass every rule about the row as an empty one. */
export function refuseRulesAboutRow(rules: readonly CheckedRule[]): void {
  const wanting = rules.find(
    (rule) =>
      rule.mode === 'enforce' &&
      (isAboutStates(rule) || rule.fires.reads.some(({ source }) => source === 'record' || source === 'previous')),
  );
  if (wanting) throw invalid('previous', 'REQUIRED', `previous is required: ${wanting.id} reads the stored record.`);
}

/** A record that names no state is in the workflow's initial one. */
function stateOf({ stateField, workflow }: EntityProgram, record: JsonObject): string | null {
  const state = stateField === undefined ? null : (ownValue(record, stateField) ?? workflow?.initial);
  return typeof state === 'string' && state !== '' ? state : null;
}

function hasIllTypedState(entity: EntityProgram, record: JsonObject): boolean {
  return entity.workflow !== undefined && stateOf(entity, record) === null;
}

/**
 * The form that is named, and each form that holds a field which changes outside it. Where an entity declares no
 * forms, the name is only a label for the log.
 */
function formsOf(entity: EntityProgram, form: string | null | undefined, facts: Facts): string[] | null {
  if (form === undefined || form === null) return null;
  const [own, names] = [ownValue(entity.forms, form), Object.keys(entity.forms)];
  if (!own && names.length > 0) throw unknownName('form', form, entity, names);
  if (!own) return null;
  const changesOutside = (field: string): boolean => !own.includes(field) && isChanged(entity, field, facts);
  return names.filter((name) => name === form || entity.forms[name]?.some(changesOutside));
}

/** With no stored record to compare it with, any value that the caller chose counts as a change. */
function isChanged({ types }: EntityProgram, field: string, { record, previous, action }: Facts): boolean {
  const [value, type = { kind: 'any' } as const] = [ownValue(record, field), ownValue(types.record.members, field)];
  if (previous && action !== 'create') return !sameValue(value, ownValue(previous, field), type);
  return !isBlankValue(value) && !sameValue(value, ownValue(types.record.defaults ?? {}, field), type);
}

function unknownName(kind: 'action' | 'form', name: string, entity: EntityProgram, known: readonly string[]): Error {
  const hint = didYouMean(name, known) ?? `It has: ${known.join(', ')}.`;
  return invalid(
    kind,
    `UNKNOWN_${kind.toUpperCase()}`,
    `${entity.name} has no ${kind} ${JSON.stringify(name)}. ${hint}`,
  );
}
