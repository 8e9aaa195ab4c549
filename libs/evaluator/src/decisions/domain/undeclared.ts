import { GATES, isJsonObject, listed, ownValue, shapesOf } from '#language';
import type { EntityProgram, JsonObject, UndeclaredKey } from '#language';
import type { Case } from './case.js';
import { isEnvelope } from './envelopes.js';
import { checkHit, type Hit } from './hit.js';

const MOST_NAMED = 10;
const LONGEST_KEY = 100;

interface Complaint {
  readonly paths: readonly string[];
  readonly message: string;
  readonly next: string;
}

export function undeclaredCheckId(entity: EntityProgram): string {
  return `${entity.name}.undeclared`;
}

/** Rules cannot see what stands under a key that the model lacks. The finding names keys, and never their values. */
export function undeclaredHits(subject: Case): Hit[] {
  const { entity, undeclared, question } = subject;
  const { record, previous, checkpoint, action } = question.request;
  const about = (sent: JsonObject, keys: readonly UndeclaredKey[], prefix: string): Complaint | undefined =>
    aboutWhole(subject, sent, prefix) ?? aboutKeys(keys, prefix) ?? aboutKeys(keysInEnvelopes(subject, sent), prefix);
  const inRecord = about(record, undeclared.record, '');
  const inPrevious = previous && previous !== record && about(previous, undeclared.previous, 'previous.');
  if (!inRecord && !inPrevious) return [];
  const complaints = [inRecord ?? [], inPrevious || []].flat();
  // What is stored already cannot be mended by refusing it.
  const blocks = entity.undeclared === 'block' && inRecord && GATES.includes(checkpoint) && action !== 'delete';
  return [
    checkHit(entity, {
      rule: undeclaredCheckId(entity),
      origin: 'undeclared',
      outcome: blocks ? 'block' : 'warn',
      message: [complaints.map(({ message }) => message).join(' ')],
      next: [[...new Set(complaints.map(({ next }) => next))].join(' ')],
      fields: complaints.flatMap(({ paths }) => paths),
      because: [],
    }),
  ];
}

const shown = (path: string): string =>
  path.length > LONGEST_KEY ? `${path.slice(0, LONGEST_KEY).toWellFormed()}…` : path;

function aboutKeys(keys: readonly UndeclaredKey[], prefix: string): Complaint | undefined {
  if (keys.length === 0) return undefined;
  const named = keys.toSorted((a, b) => Number(!a.meant) - Number(!b.meant)).slice(0, MOST_NAMED);
  const paths = named.map(({ path }) => prefix + shown(path));
  const all = listed([...paths, ...(keys.length > named.length ? [`${keys.length - named.length} more`] : [])], 'and');
  const meant = [...new Set(named.flatMap((key) => key.meant ?? []))].map((name) => `"${name}"`);
  const guess = meant.length > 0 ? ` Did you mean ${listed(meant, 'and')}?` : '';
  return {
    paths,
    message: `${all} ${keys.length === 1 ? 'is' : 'are'} not declared, so no rule reads ${keys.length === 1 ? 'it' : 'them'}.${guess}`,
    next:
      meant.length > 0
        ? `Send ${listed(meant, 'and')} by that name alone.`
        : 'Leave out what is not declared, or declare it in the model.',
  };
}

/** `{id, attributes: {...}}` has a field of its own, and the others where no rule looks. */
function keysInEnvelopes({ entity }: Case, record: JsonObject): UndeclaredKey[] {
  const shape = shapesOf(entity).record;
  const found: UndeclaredKey[] = [];
  for (const key in record) {
    const inner = record[key];
    if (!isJsonObject(inner) || shape.members.has(key) || !isEnvelope(key)) continue;
    for (const name in inner) {
      const meant = shape.memberSpeltBy(name);
      if (meant !== undefined && !Object.hasOwn(record, meant)) found.push({ path: `${key}.${name}`, meant });
    }
  }
  return found;
}

/** A record of which nothing is declared is likely wrapped, or of another entity. */
function aboutWhole({ entity, undeclared }: Case, record: JsonObject, prefix: string): Complaint | undefined {
  const shape = shapesOf(entity).record;
  if (shape.members.size === 0) return undefined;
  for (const key in record) if (shape.members.has(key)) return undefined;
  const keys = Object.keys(record);
  if (keys.length === 0 || undeclared[prefix ? 'previous' : 'record'].some(({ meant }) => meant)) return undefined;
  const wrapper = keys.find((key) => {
    const inner = ownValue(record, key);
    return isJsonObject(inner) && Object.keys(inner).some((name) => shape.memberSpeltBy(name) !== undefined);
  });
  const [whole, fields] = [prefix ? 'previous' : 'record', [...shape.members.keys()]];
  return {
    paths: keys.slice(0, MOST_NAMED).map((key) => prefix + shown(key)),
    message: `No key of ${whole} is a field of ${entity.name}, so the rules see an empty record.`,
    next:
      wrapper === undefined
        ? `Send its fields, such as ${listed(fields.slice(0, 3), 'and')}.`
        : `Send what is under "${shown(wrapper)}" as the ${whole} itself.`,
  };
}
