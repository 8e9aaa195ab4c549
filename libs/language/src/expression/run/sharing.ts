import { subterms, type Term } from '../checked.js';
import { matchesPattern } from '../operators/text.js';
import { depthOf } from './layout.js';

export interface Shape {
  /** The depths of the enclosing lists whose items the term reads, in order. */
  readonly items: readonly number[];
  readonly hasLoop: boolean;
  readonly hasPattern: boolean;
  readonly size: number;
}

const shapes = new WeakMap<Term, Shape>();

export function shapeOf(term: Term): Shape {
  if (term.kind === 'fact') {
    const depth = depthOf(term);
    return { items: depth > 0 ? [depth] : [], hasLoop: false, hasPattern: false, size: 1 };
  }
  const known = shapes.get(term);
  if (known) return known;
  const parts = subterms(term).map(shapeOf);
  // The list is read outside the loop, where its depth may stand for another item.
  const isBound = (depth: number, part: number): boolean => term.kind === 'each' && part === 1 && depth === term.depth;
  const items = new Set(parts.flatMap((shape, part) => shape.items.filter((depth) => !isBound(depth, part))));
  const shape = {
    items: [...items].sort((a, b) => a - b),
    hasPattern:
      (term.kind === 'apply' && term.primitive === matchesPattern.name) || parts.some(({ hasPattern }) => hasPattern),
    hasLoop: term.kind === 'each' || parts.some(({ hasLoop }) => hasLoop),
    size: parts.reduce((sum, { size }) => sum + size, 1),
  };
  shapes.set(term, shape);
  return shape;
}

/**
 * Whether engines work the term out once for a decision, however often it is needed. It reads no item of an enclosing
 * list, and it either goes through a list itself or would be worked out again for each item.
 */
export function isShared(term: Term, isInLoop: boolean): boolean {
  if (term.kind !== 'apply' || shapeOf(term).items.length > 0) return false;
  return isInLoop || term.args.some(({ kind }) => kind === 'each');
}

/** Text that terms share if they give the same value. Labels, a type's options and a table's index play no part. */
export function keyOf(term: Term): string {
  return JSON.stringify(term, function (this: { kind?: unknown }, key, value: unknown) {
    return (key === 'label' && this.kind === 'apply') ||
      (key === 'options' && this.kind === 'text') ||
      (key === 'index' && this.kind === 'table')
      ? undefined
      : value;
  });
}
