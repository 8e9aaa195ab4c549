import { isEmptyUpload } from '../expression/values/blank.js';
import { sameValue } from '../expression/values/typed.js';
import { isJsonArray, isJsonObject, ownValue, type Json, type JsonObject } from '../json.js';
import { foldName } from '../spelling.js';
import type { Shape } from './shape.js';

/** A key that stays undeclared. */
export interface UndeclaredKey {
  /** Such as `cargo_typ` or `lines[2].baned`. */
  readonly path: string;
  /** The member that it may be meant for: one that is absent, or one that it contradicts. */
  readonly meant?: string;
}

/** Two keys that spell one member, and give it different values. */
export interface Conflict {
  readonly member: string;
  readonly paths: readonly [string, string];
}

/** Looking for near misses costs a pass over the members for each key. */
const MOST_EXAMINED = 2000;

/**
 * Reads values as applications send them, into the spelling of the model: `cargoType` becomes `cargo_type`, and an
 * empty upload null. What needs no change is not copied.
 */
export class RecordReader {
  readonly undeclared: UndeclaredKey[] = [];
  conflict: Conflict | undefined;
  readonly #steps: (string | number)[] = [];
  readonly #examined = new Set<string>();

  /** Unless it `notesAll`, only the keys that look like mistakes are noted. */
  constructor(private readonly notesAll = false) {}

  object(sent: JsonObject, shape: Shape): JsonObject {
    let changes: Map<string, [name: string, value: Json]> | undefined;
    let respelt: Map<string, string> | undefined;
    for (const key of Object.keys(sent)) {
      const value = sent[key];
      const declared = shape.members.get(key);
      if (declared?.isVerbatim || value === undefined) continue;
      const name = declared ? key : this.nameFor(key, sent, shape);
      const member = name === undefined ? undefined : shape.members.get(name);
      if (name === undefined || !member) continue;
      this.#steps.push(name);
      const read = this.value(value, member);
      this.#steps.pop();
      if (name !== key || read !== value) (changes ??= new Map()).set(key, [name, read]);
      if (name === key) continue;
      const first = (respelt ??= new Map<string, string>()).get(name) ?? key;
      respelt.set(name, first);
      if (sameValue(changes?.get(first)?.[1], read, member.type)) continue;
      this.conflict ??= { member: name, paths: [this.pathOf(first), this.pathOf(key)] };
    }
    if (shape.readByRules.size > 0) this.noteFreeKeys(sent, shape);
    return changes ? Object.fromEntries(Object.entries(sent).map((entry) => changes.get(entry[0]) ?? entry)) : sent;
  }

  private value(sent: Json, shape: Shape): Json {
    const { type, item } = shape;
    if (shape.isVerbatim) return sent;
    if (type.kind === 'any') {
      const isBlank = type.isFile ? isEmptyUpload(sent) : typeof sent === 'string' && sent.trim() === '';
      if (isBlank && (type.isFile || type.identifies)) return null;
      this.noteFreeKeys(sent, shape);
      return sent;
    }
    if (!item) return isJsonObject(sent) ? this.object(sent, shape) : sent;
    if (!isJsonArray(sent)) return sent;
    const items = sent.map((one, index) => {
      this.#steps.push(index);
      const read = this.value(one, item);
      this.#steps.pop();
      return read;
    });
    return items.some((one, index) => one !== sent[index]) ? items : sent;
  }

  /** A rule reads `details.risk_level`, which is not declared, and would take `riskLevel` for its absence. */
  private noteFreeKeys(sent: Json, shape: Shape): void {
    const within = (step: string | number, value: Json, inner: Shape): void => {
      this.#steps.push(step);
      this.noteFreeKeys(value, inner);
      this.#steps.pop();
    };
    if (shape.readByRules.size === 0) return;
    if (isJsonArray(sent)) sent.forEach((item, index) => within(index, item, shape));
    if (!isJsonObject(sent)) return;
    for (const [name, inner] of shape.readByRules) {
      const value = ownValue(sent, name);
      const spellsName = (key: string): boolean =>
        foldName(key) === foldName(name) && !shape.members.has(key) && !shape.readByRules.has(key);
      const key = value === undefined && !shape.memberSpeltBy(name) ? Object.keys(sent).find(spellsName) : undefined;
      if (value !== undefined) within(name, value, inner);
      else if (key !== undefined) this.undeclared.push({ path: this.pathOf(key), meant: name });
    }
  }

  /** The member that an undeclared key stands for, if there is one. */
  private nameFor(key: string, sent: JsonObject, shape: Shape): string | undefined {
    if (shape.members.size === 0 || shape.readByRules.has(key)) return undefined;
    const spells = shape.memberSpeltBy(key);
    const exact = spells === undefined ? undefined : ownValue(sent, spells);
    if (spells !== undefined && exact === undefined) return spells;
    const type = spells === undefined ? undefined : shape.members.get(spells)?.type;
    const meant = type ? (sameValue(exact, sent[key], type) ? undefined : spells) : this.nearMiss(key, sent, shape);
    const isClosed = shape.type.kind === 'object' && shape.type.suspects === 'any';
    if (meant !== undefined || (this.notesAll && isClosed)) this.undeclared.push({ path: this.pathOf(key), meant });
    return undefined;
  }

  private nearMiss(key: string, sent: JsonObject, shape: Shape): string | undefined {
    if (!this.#examined.has(key) && this.#examined.size >= MOST_EXAMINED) return undefined;
    this.#examined.add(key);
    const isSent = (name: string): boolean =>
      ownValue(sent, name) !== undefined || Object.keys(sent).some((other) => shape.memberSpeltBy(other) === name);
    return shape.membersNear(key).find((name) => !isSent(name));
  }

  private pathOf(key: string): string {
    const steps = [...this.#steps, key].map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`));
    return steps.join('').slice(1);
  }
}
