import { invalid, type DecisionRequest, type Transition } from '#contracts';
import { didYouMean, isAboutStates, lookalikeIn, ownValue } from '#language';
import type { Actor, CheckedRule, EntityProgram, Facts, JsonObject, Program } from '#language';
import type { Rulebook } from '../../model/domain/rulebook.js';
import type { AnsweredTrace, TracedFacts } from '../../relationships/domain/trace.js';
import { selectRules } from './selection.js';
import { refuseExcessiveWork } from './workload.js';

/** All that a judgement depends on, beside the model. The log keeps it, so it can be asked again. */
export interface Question {
  readonly request: Omit<DecisionRequest, 'actor' | 'record'> & { readonly record: JsonObject };
  readonly actor: Actor;
  readonly now: string;
  /** What the relationships said when it was first asked. */
  readonly paths?: readonly AnsweredTrace[];
}

/** A question as it is put to an engine. */
export interface Case {
  readonly question: Question;
  readonly entity: EntityProgram;
  readonly facts: TracedFacts;
  readonly rules: readonly CheckedRule[];
  readonly transition: Transition | null;
}

/** Refuses a question that names what the model lacks, or that leaves out what a rule needs. */
export function frameCase(book: Rulebook, question: Question): Case {
  const { checkpoint, action } = question.request;
  const entity = book.entity(question.request.entity);
  if (!entity.actions.includes(action)) throw unknownName('action', action, entity, entity.actions);

  const facts = withDefaults(entity, factsOf(question));
  refuseLookalikes(entity, facts);
  const lacksPrevious = action !== 'create' && facts.previous === undefined;
  const from = action === 'create' || !facts.previous ? null : stateOf(entity, facts.previous);
  const to = stateOf(entity, facts.record);
  const moves = !lacksPrevious && (from !== to || hasIllTypedState(entity, facts.record));
  const form = formOf(entity, question.request.form);

  const { rules, wanting } = selectRules(entity, {
    checkpoint,
    action,
    form,
    states: { from, to },
    moves,
    lacksPrevious,
  });
  if (wanting) {
    const message = `previous is required: ${wanting.id} compares the record with how it is stored.`;
    throw invalid('previous', 'REQUIRED', message);
  }
  refuseExcessiveWork(rules, facts);
  return { question, entity, facts, rules, transition: moves ? { from, to } : null };
}

/** A name whose accents are encoded otherwise than the model's would count as absent, and could pass a rule. */
export function refuseLookalikes(program: Program, facts: Facts): void {
  const found = lookalikeIn(program, facts);
  if (found) throw invalid(found.path, 'LOOKALIKE_NAME', found.message);
}

/** Member by member, since a copy by spreading costs several times as much, for every decision. */
export function requestOf(sent: DecisionRequest): Question['request'] {
  const { entity, checkpoint, action, recordId, form, previous, context, override, approvalId } = sent;
  const record = recordOf(sent);
  const request = { entity, checkpoint, action, recordId, form, record, previous, context, override, approvalId };
  return request satisfies Record<keyof Question['request'], unknown>;
}

/** Only a request that saves no record may leave it out. */
function recordOf({ record, previous, action, checkpoint }: Omit<DecisionRequest, 'actor'>): JsonObject {
  if (record) return record;
  if (action === 'delete' || checkpoint === 'before_render') return previous ?? {};
  throw invalid('record', 'REQUIRED', 'record is required.');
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

export function factsOf({ request, actor, now }: Question): Facts {
  const { action, checkpoint } = request;
  // What a delete leaves out of `record` is still there to be deleted.
  const record = action === 'delete' ? { ...request.previous, ...request.record } : request.record;
  const changesNothing = action === 'delete' || checkpoint === 'before_render';
  const previous = request.previous ?? (changesNothing ? record : undefined);
  return { record, previous, context: request.context ?? {}, actor, action, now };
}

/** Rules judge the record that will be saved, which has the default of each field that it leaves out. */
function withDefaults({ fields }: EntityProgram, facts: Facts): Facts {
  if (fields.every((field) => field.default === undefined)) return facts;
  const defaults = Object.fromEntries(
    fields.flatMap((field) => (field.default === undefined ? [] : [[field.name, field.default]])),
  );
  const { record, previous } = facts;
  return { ...facts, record: { ...defaults, ...record }, previous: previous && { ...defaults, ...previous } };
}

/** A record that names no state is in the workflow's initial one. */
function stateOf({ stateField, workflow }: EntityProgram, record: JsonObject): string | null {
  const state = stateField === undefined ? null : (ownValue(record, stateField) ?? workflow?.initial);
  return typeof state === 'string' && state !== '' ? state : null;
}

function hasIllTypedState(entity: EntityProgram, record: JsonObject): boolean {
  return entity.workflow !== undefined && stateOf(entity, record) === null;
}

/** Where an entity declares no forms, the name is only a label for the log. */
function formOf(entity: EntityProgram, form: string | null | undefined): string | null {
  if (form === undefined || form === null) return null;
  if (Object.hasOwn(entity.forms, form)) return form;
  const forms = Object.keys(entity.forms);
  if (forms.length > 0) throw unknownName('form', form, entity, forms);
  return null;
}

function unknownName(kind: 'action' | 'form', name: string, entity: EntityProgram, known: readonly string[]): Error {
  const hint = didYouMean(name, known) ?? `It has: ${known.join(', ')}.`;
  return invalid(
    kind,
    `UNKNOWN_${kind.toUpperCase()}`,
    `${entity.name} has no ${kind} ${JSON.stringify(name)}. ${hint}`,
  );
}
