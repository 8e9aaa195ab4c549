import { invalid, type DecisionRequest } from '#contracts';
import { isBlankValue, RecordReader, shapesOf, withDefaults, withFailedLookups } from '#language';
import type { Actor, EntityProgram, Facts, JsonObject, Shape, UndeclaredKey } from '#language';
import type { AnsweredTrace } from '../../relationships/domain/trace.js';

export type Request = Omit<DecisionRequest, 'actor' | 'record'> & { readonly record: JsonObject };

/** All that a judgement depends on, beside the model. The log keeps it, so it can be asked again. */
export interface Question {
  readonly request: Request;
  readonly actor: Actor;
  readonly now: string;
  /** What the relationships said when it was first asked. */
  readonly paths?: readonly AnsweredTrace[];
}

type Values = Pick<Request, 'record' | 'previous' | 'context'>;

export interface Reading<Sent> {
  readonly values: Sent;
  readonly undeclared: Readonly<Record<'record' | 'previous', readonly UndeclaredKey[]>>;
}

/** Member by member, since a copy by spreading costs several times as much, for every decision. */
export function requestOf(sent: DecisionRequest): Request {
  const { entity, checkpoint, action, recordId, form, previous, context, override, approvalId } = sent;
  const record = recordOf(sent);
  const request = { entity, checkpoint, action, recordId, form, record, previous, context, override, approvalId };
  return request satisfies Record<keyof Request, unknown>;
}

/** Only a request that saves no record may leave it out. */
function recordOf({ record, previous, action, checkpoint }: Omit<DecisionRequest, 'actor'>): JsonObject {
  if (record) return record;
  if (action === 'delete' || checkpoint === 'before_render') return previous ?? {};
  throw invalid('record', 'REQUIRED', 'record is required.');
}

/** The one place where what an application sent is put into the spelling of the model. */
export function readValues<Sent extends Values>(entity: EntityProgram, sent: Sent): Reading<Sent> {
  const shapes = shapesOf(entity);
  const [record, inRecord] = read('record', sent.record, shapes.record, entity.undeclared !== undefined);
  const [previous, inPrevious] = read('previous', sent.previous, shapes.record);
  const [context] = read('context', sent.context, shapes.context);
  const isSame = record === sent.record && previous === sent.previous && context === sent.context;
  return {
    values: isSame ? sent : { ...sent, record, previous, context },
    undeclared: { record: inRecord, previous: inPrevious },
  };
}

function read<Absent extends null | undefined>(
  source: keyof Values,
  sent: JsonObject | Absent,
  shape: Shape,
  notesAll = false,
): [JsonObject | Absent, readonly UndeclaredKey[]] {
  if (!sent) return [sent, []];
  const reader = new RecordReader(notesAll);
  const value = reader.object(sent, shape);
  if (!reader.conflict) return [value, reader.undeclared];
  const { member, paths } = reader.conflict;
  const [first, second] = paths.map((path) => `${source}.${path}`);
  const message = `${first ?? ''} and ${second ?? ''} both stand for ${member}, and they disagree. Send only one.`;
  throw invalid(second ?? source, 'CONFLICTING_KEYS', message);
}

export function factsOf({ request, actor, now }: Question): Facts {
  const { action, checkpoint } = request;
  // What a delete leaves out of `record` is still there to be deleted.
  const record = action === 'delete' ? { ...request.previous, ...request.record } : request.record;
  const changesNothing = action === 'delete' || checkpoint === 'before_render';
  const previous = request.previous ?? (changesNothing ? record : undefined);
  return { record, previous, context: request.context ?? {}, actor, action, now };
}

/** Adds what follows from the model: defaults, and which rows were looked up in vain. */
export function completed(entity: EntityProgram, facts: Facts): Facts {
  const shape = shapesOf(entity).record;
  const record = withDefaults(facts.record, shape);
  const context = withFailedLookups(facts.context, entity.types.context, record);
  if (record === facts.record && context === facts.context) return facts;
  return { ...facts, record, context, previous: facts.previous && withDefaults(facts.previous, shape) };
}

/** Whether a create brings a stored record with it, as an upsert does. */
export function isUpsert({ action, previous }: Pick<Request, 'action' | 'previous'>): boolean {
  return action === 'create' && Boolean(previous) && !Object.values(previous ?? {}).every(isBlankValue);
}
