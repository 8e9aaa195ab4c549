import type { ErasureRequest } from '#contracts';
import { canonicalId, isJsonArray, isJsonObject, isSamePerson, type Json, type JsonObject } from '#language';

export const ERASED = '[erased]';

/** Members that hold only names from the model or from Bylaw. A person called `admin` must leave the role alone. */
const NAMES = new Set(
  `action checkpoint condition definition direction engine entity fields form hiddenFromActor ignore notify of origin outcome
   relation restrictions roles rule rules severity source stateField status transition type via vote withheld`.split(
    /\s+/,
  ),
);
/** Members that hold a person's id, or several. */
const PEOPLE = new Set('actor askers author by client requestedBy requester updatedBy voter voters'.split(' '));
/** Members that hold users' data, in which no member name means anything to Bylaw. */
const DATA = new Set(['record', 'previous', 'context', 'value']);

/** What may stand beside an id in a text. `ann` is not in `ann-marie` or `jo.ann`, but it is in `ask ann.` */
const [BEFORE, AFTER] = [String.raw`(?<![\p{L}\p{N}][-._@|]?)`, String.raw`(?![-._@|]?[\p{L}\p{N}])`];

/** One erasure: whom or what it is about, and what takes the place of the id. */
export class Erasure {
  readonly id: string;
  /** Undefined if it is about a person. */
  readonly entity: string | undefined;
  /** The person's nodes among the relationships, each with what it becomes. */
  readonly nodes: ReadonlyMap<string, string>;
  private readonly anywhere: RegExp;
  /** Undefined for a number, which in a text or a record is as likely to be an amount. */
  private readonly inText: RegExp | undefined;

  constructor(
    { actor, entity, recordId, nodeTypes = ['user'] }: Omit<ErasureRequest, 'reason'>,
    readonly pseudonym: string,
  ) {
    const id = actor ?? recordId ?? '';
    const literal = id.trim().replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
    [this.id, this.entity] = [id, entity];
    this.nodes = new Map(
      entity === undefined ? nodeTypes.map((type) => [`${type}:${id}`, `${type}:${pseudonym}`]) : [],
    );
    this.anywhere = new RegExp(`${BEFORE}${literal}${AFTER}`, 'giu');
    this.inText = /^\d+$/.test(id.trim()) ? undefined : this.anywhere;
  }

  /** A part of the id, in lower case, that JSON and PostgreSQL's `lower` leave as it is. Any row to erase from holds it. */
  get needle(): string {
    const parts = this.id.trim().split(/[^ !#-[\]-~]+/);
    return parts.reduce((longest, part) => (part.length > longest.length ? part : longest)).toLowerCase();
  }

  isPerson(id: unknown): boolean {
    return this.entity === undefined && typeof id === 'string' && isSamePerson(id, this.id);
  }

  isRecord(entity: unknown, id: unknown): boolean {
    if (this.entity === undefined || entity !== this.entity) return false;
    return (typeof id === 'string' || typeof id === 'number') && canonicalId(String(id)) === canonicalId(this.id);
  }

  /** For what can be dropped on mere suspicion. */
  mayBeIn(json: string): boolean {
    return (
      this.fromText(json) !== json || [this.id, ...this.nodes.keys()].some((id) => json.includes(JSON.stringify(id)))
    );
  }

  fromText(text: string): string {
    return this.nodes.get(text) ?? (this.inText ? text.replace(this.inText, this.pseudonym) : text);
  }

  /** The reason for an erasure is about this id, so there even a number is taken for it. */
  fromReason(reason: string): string {
    return reason.replace(this.anywhere, this.pseudonym);
  }

  /** Replaces the id throughout one of Bylaw's documents, also in members that are added after this was written. */
  from<Document>(document: Document): Document {
    return this.fromMember(document as Json, '') as Document;
  }

  private fromMember(value: Json, name: string): Json {
    if (NAMES.has(name)) return value;
    if (DATA.has(name)) return this.fromData(value);
    if (isJsonArray(value)) return value.map((item) => this.fromMember(item, name));
    if (isJsonObject(value)) {
      const inActor = (member: string, given: Json): Json =>
        member === 'id' ? this.fromMember(given, 'actor') : member === 'roles' ? given : this.fromData(given);
      return mapMembers(value, (given, member) =>
        name === 'actor' ? inActor(member, given) : this.fromMember(given, member),
      );
    }
    if (typeof value !== 'string') return value;
    if (PEOPLE.has(name)) return this.isPerson(value) ? this.pseudonym : value;
    return this.fromText(value);
  }

  private fromData(value: Json): Json {
    if (isJsonArray(value)) return value.map((item) => this.fromData(item));
    if (!isJsonObject(value)) return typeof value === 'string' ? this.fromText(value) : value;
    const keyOf = (key: string): string => (this.inText && this.isPerson(key) ? this.pseudonym : key);
    return Object.fromEntries(Object.entries(value).map(([key, member = null]) => [keyOf(key), this.fromData(member)]));
  }
}

export function mapMembers(object: JsonObject, change: (value: Json, name: string) => Json): Json {
  return Object.fromEntries(
    Object.entries(object).map(([name, value]) => [name, value === undefined ? value : change(value, name)]),
  );
}

export function differs(before: unknown, after: unknown): boolean {
  return JSON.stringify(before) !== JSON.stringify(after);
}
