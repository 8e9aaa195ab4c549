// What an erasure leaves of each document. Outcomes, rules and times stay, so every count does.
import type { BylawEvent } from '#contracts';
import { isJsonArray, isJsonObject, ownValue, type Json, type JsonObject, type Read } from '#language';
import type { Approval } from '../../approvals/domain/approval.js';
import type { Decision } from '../../decisions/domain/decision.js';
import type { Patch } from '../../decisions/domain/derivation.js';
import type { Quote } from '../../decisions/domain/quote.js';
import { differs, ERASED, mapMembers, type Erasure } from './erasure.js';

type Covers = (read: Read) => boolean;

export function erasedDecision(decision: Decision, erasure: Erasure): Decision {
  const { request, actor } = decision;
  if (erasure.entity === undefined) {
    if (!erasure.isPerson(actor.id)) return erasure.from(decision);
    const isAttribute: Covers = ({ source, segments }) =>
      source === 'actor' && !['id', 'roles'].includes(segments[0] ?? '');
    return erasure.from({
      ...withoutQuotes(withoutReason(decision), isAttribute),
      actor: { id: actor.id, roles: actor.roles },
    });
  }
  if (isAbout(decision, erasure)) {
    const emptied = {
      ...request,
      recordId: erasure.pseudonym,
      record: {},
      previous: request.previous && {},
      context: undefined,
    };
    return erasure.from(
      withoutQuotes(withoutReason({ ...decision, request: emptied, rendering: undefined }), () => true),
    );
  }
  const { entity } = erasure;
  if (!hasInContext(request, erasure, entity)) return decision;
  const context = { ...request.context, [entity]: ERASED };
  const isOfRow: Covers = ({ source, segments }) => source === 'context' && segments[0] === entity;
  return withoutQuotes({ ...decision, request: { ...request, context } }, isOfRow);
}

/** It is not yet closed here. */
export function erasedApproval(approval: Approval, erasure: Erasure): Approval {
  const { decision: asked, ...terms } = approval;
  const decision = erasedDecision(asked, erasure);
  const isOfRecord = isAbout(asked, erasure);
  const commentOf = (by: string, comment: string | null): string | null =>
    comment && (isOfRecord || erasure.isPerson(by)) ? ERASED : comment;
  const nameOf = (by: string, name: string | undefined): string | undefined =>
    erasure.isPerson(by) ? undefined : name;
  const votes = terms.votes.map((vote) => ({
    ...vote,
    comment: commentOf(vote.voter, vote.comment),
    voterName: nameOf(vote.voter, vote.voterName),
  }));
  const { withdrawal: taken } = terms;
  const withdrawal = taken && {
    ...taken,
    comment: commentOf(taken.by, taken.comment),
    byName: nameOf(taken.by, taken.byName),
  };
  // A basis quotes the context.
  const requirements = terms.requirements.map((one) => (differs(asked, decision) ? { ...one, basis: ERASED } : one));
  const rest = isOfRecord
    ? withoutQuotes({ ...terms, votes, withdrawal, requirements }, () => true)
    : { ...terms, votes, withdrawal, requirements };
  return { ...approval, ...(erasure.entity === undefined || isOfRecord ? erasure.from(rest) : rest), decision };
}

/** `ofErasedDecision` says that it tells of a decision that was erased from. */
export function erasedEvent(event: BylawEvent, erasure: Erasure, ofErasedDecision: boolean): BylawEvent {
  const data = event.data as JsonObject;
  const { entity, recordId, message, drift, requirements } = data;
  const isOfRecord = erasure.isRecord(entity, recordId);
  const changes = {
    ...(message !== undefined && (ofErasedDecision || isOfRecord) && { message: ERASED }),
    ...(isOfRecord && { recordId: erasure.pseudonym }),
    ...(isOfRecord && isJsonArray(requirements) && { requirements: requirements.map(withoutNode) }),
    ...(isJsonArray(drift) && {
      drift: drift.map((one) =>
        isJsonObject(one) && erasure.isRecord(entity, one.recordId) ? { ...one, recordId: erasure.pseudonym } : one,
      ),
    }),
  };
  const changed = { ...data, ...changes };
  return { ...event, data: erasure.entity === undefined ? erasure.from(changed) : changed };
}

/** A create may come without a record id, and hold it among its values. */
function isAbout({ request: { entity, recordId, record } }: Decision, erasure: Erasure): boolean {
  return erasure.isRecord(entity, recordId ?? ownValue(record, 'id'));
}

/** Whether the host passed the erased record as a fact, as in `context.customer` beside `customer_id`. */
function hasInContext({ context, record }: Decision['request'], erasure: Erasure, entity: string): boolean {
  const row = ownValue(context ?? {}, entity);
  return isJsonObject(row) && erasure.isRecord(entity, ownValue(row, 'id') ?? ownValue(record, `${entity}_id`));
}

function withoutReason(decision: Decision): Decision {
  const { request } = decision;
  return request.override?.reason
    ? { ...decision, request: { ...request, override: { ...request.override, reason: ERASED } } }
    : decision;
}

function withoutNode(requirement: Json): Json {
  return isJsonObject(requirement) && isJsonObject(requirement.path)
    ? { ...requirement, path: { ...requirement.path, to: null } }
    : requirement;
}

/**
 * Whatever holds a value says where it was read: a quote in `read`, a computed value in `places`, a patch and a path in
 * `reads`. So this finds them by their shape, wherever they stand.
 */
function withoutQuotes<Document extends object>(document: Document, covers: Covers): Document {
  const visit = (value: Json, name: string): Json => {
    if (name === 'request' || name === 'actor') return value;
    if (isJsonArray(value)) return value.map((item) => visit(item, name));
    if (!isJsonObject(value)) return value;
    const { read, places, reads = places ?? (read && [read]) } = value as Partial<Quote & Pick<Patch, 'reads'>>;
    if (!Array.isArray(reads)) return mapMembers(value, visit);
    // A patch that reads nothing is a constant of the model.
    if (!(reads as readonly Read[]).some(covers)) return value;
    if ('value' in value) return { ...value, value: ERASED };
    if ('steps' in value)
      return { from: null, via: value.via ?? null, to: null, found: value.found ?? null, steps: [], reads: [] };
    return 'to' in value ? { ...value, to: null } : value;
  };
  return visit(document as Json, '') as Document;
}
