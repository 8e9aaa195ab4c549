import { describeLookalike, Spellings } from '../accents.js';
import { subterms, type Term } from '../expression/checked.js';
import type { Facts } from '../expression/facts.js';
import type { ValueType } from '../expression/value-type.js';
import { isJsonArray, isJsonObject, ownValue, type Json } from '../json.js';
import type { Program } from './program.js';

/** A name in a request that would be taken for absent, although it looks like one that the rules ask about. */
export interface Lookalike {
  /** Such as `record.dépôt` or `actor.roles`. */
  readonly path: string;
  readonly message: string;
}

interface Vocabulary {
  /** Of fields, facts and their members. */
  readonly keys: Spellings;
  readonly states: Spellings;
  /** The constants of the rules, among which are the roles and the states that they test for. */
  readonly texts: Spellings;
}

const SOURCES = ['record', 'previous', 'context', 'actor'] as const;

function membersOf(type: ValueType): string[] {
  if (type.kind === 'list') return membersOf(type.of);
  return type.kind === 'object' ? Object.entries(type.members).flatMap(([name, of]) => [name, ...membersOf(of)]) : [];
}

function vocabularyOf(program: Program): Vocabulary {
  const entity = program.kind === 'entity' ? program : undefined;
  const keys = new Set(entity?.fields.flatMap(({ name, valueType }) => [name, ...membersOf(valueType)]));
  const states = new Set(entity?.workflow?.states);
  const texts = new Set<string>();
  const gather = (term: Term): void => {
    if (term.kind === 'constant' && typeof term.value === 'string') texts.add(term.value);
    if (term.kind !== 'fact') subterms(term).forEach(gather);
    else if (term.reach) [term.reach.from, term.reach.to].forEach(gather);
    else for (const segment of term.segments) keys.add(segment);
  };
  for (const { fires, source, from = [], to = [] } of program.rules) {
    gather(fires.term);
    if (source) gather(source.term);
    for (const state of [...from, ...to]) states.add(state);
  }
  return { keys: new Spellings(keys), states: new Spellings(states), texts: new Spellings(texts) };
}

/** The names that a program writes in two ways. No request could satisfy both. */
export function clashesIn(program: Program): [string, string][] {
  const { keys, states } = vocabularyOf(program);
  return [...keys.clashes(), ...states.clashes()];
}

const vocabularies = new WeakMap<Program, Vocabulary>();

/** The first key, role or state in the facts whose accents are encoded otherwise than the program's. */
export function lookalikeIn(program: Program, facts: Facts): Lookalike | undefined {
  let vocabulary = vocabularies.get(program);
  if (!vocabulary) vocabularies.set(program, (vocabulary = vocabularyOf(program)));
  const { keys, states, texts } = vocabulary;
  if (keys.isEmpty && states.isEmpty && texts.isEmpty) return undefined;

  const stateField = program.kind === 'entity' ? program.stateField : undefined;
  const inState = (source: 'record' | 'previous'): Lookalike | undefined => {
    if (stateField === undefined) return undefined;
    const [state, path] = [ownValue(facts[source] ?? {}, stateField), `${source}.${stateField}`];
    return typeof state === 'string' ? (mistaken(state, states, path) ?? mistaken(state, texts, path)) : undefined;
  };
  return [
    ...(keys.isEmpty ? [] : SOURCES.map((source) => amongKeys(facts[source], keys, source))),
    ...facts.actor.roles.map((role) => mistaken(role, texts, 'actor.roles')),
    inState('record'),
    inState('previous'),
  ].find(Boolean);
}

function mistaken(name: string, known: Spellings, path: string): Lookalike | undefined {
  const meant = known.mistakenFor(name);
  return meant === undefined ? undefined : { path, message: `${path}: ${describeLookalike(name, meant)}` };
}

function amongKeys(value: Json | undefined, known: Spellings, path: string): Lookalike | undefined {
  if (!isJsonArray(value) && !isJsonObject(value)) return undefined;
  for (const [key, member] of Object.entries(value)) {
    const place = isJsonArray(value) ? `${path}[${key}]` : `${path}.${key}`;
    const found = mistaken(key, known, place) ?? amongKeys(member, known, place);
    if (found) return found;
  }
  return undefined;
}
