import type { Site } from '../checking/site.js';
import { listed } from '../english.js';
import { parseExpression, RESERVED_NAMES, type ValueType } from '../expression/index.js';
import { mapFreePaths } from '../expression/rewrite.js';
import type { Written } from './expressions.js';
import type { Structure } from './structure.js';

const MAX_CHAIN = 32;

/** The names with which the expression's paths start, also after `previous`. */
function namesIn(text: string): string[] {
  const names = new Set<string>();
  const parsed = parseExpression(text);
  if (!parsed.ok) return [];
  mapFreePaths(parsed.expression, (segments) => {
    names.add(segments[segments[0] === 'previous' ? 1 : 0] ?? '');
    return segments;
  });
  return [...names];
}

function ownerOf(name: string, { scope }: Structure): string | undefined {
  if (RESERVED_NAMES.includes(name)) return 'reserved';
  if (Object.hasOwn(scope.fields, name)) return 'the name of a field';
  return Object.hasOwn(scope.facts, name) ? 'the name of a fact in the context' : undefined;
}

/** Checks the entity's `values`, each after those that it reads, and puts them in scope. */
export function defineValues(entity: Structure, site: Site): void {
  const { values, expressions } = entity;
  const pending = new Map<string, string>();
  for (const [name, text] of Object.entries(entity.governance.values ?? {})) {
    const owner = ownerOf(name, entity);
    if (owner) site.key(name).error('RESERVED_NAME', `"${name}" is ${owner}.`, 'Give the value another name.');
    else pending.set(name, text);
  }
  for (const name of pending.keys()) values.set(name, undefined);

  const define = (name: string, chain: readonly string[]): void => {
    const text = pending.get(name);
    if (text === undefined) return;
    if (chain.includes(name)) {
      const others = chain.slice(chain.indexOf(name) + 1).map((other) => `"${other}"`);
      const through = others.length > 0 ? `, through ${listed(others)}` : '';
      site.at(name).error('VALUE_CYCLE', `The value "${name}" is defined in terms of itself${through}.`);
    } else if (chain.length >= MAX_CHAIN) {
      site.at(name).error('EXPRESSION_TOO_COMPLEX', `Values read each other more than ${MAX_CHAIN} levels deep.`);
    } else {
      for (const other of namesIn(text)) define(other, [...chain, name]);
      const written = pending.has(name) ? expressions.read(site.at(name), text, 'any') : undefined;
      values.set(name, written && { tree: written.tree, type: withUnit(written) });
    }
    pending.delete(name);
  };
  for (const name of [...pending.keys()]) define(name, []);
}

function withUnit({ checked: { type }, unit }: Written): ValueType {
  return type.kind === 'number' ? { ...type, unit } : type;
}
