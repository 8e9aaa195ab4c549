import type { Concept } from '#language';
import { valueAt } from '../json.js';

export function textAt({ attributes }: Concept, name: string): string | undefined {
  const value = valueAt(attributes, [name]);
  return typeof value === 'string' ? value : undefined;
}

/** How many members the list or the map at a path has. */
export function sizeAt({ attributes }: Concept, ...path: string[]): number {
  const value = valueAt(attributes, path);
  return typeof value === 'object' && value !== null ? Object.keys(value).length : 0;
}
