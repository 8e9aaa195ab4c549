import { describeLookalike } from '../accents.js';
import { isJsonArray, isJsonObject, type Json } from '../json.js';
import { clashesIn } from '../program/lookalikes.js';
import type { Program } from '../program/program.js';
import type { Fault, Site } from './site.js';

export function lookalikeFault(name: string, other: string): Omit<Fault, 'path'> {
  const suggestion = 'Write it in one way throughout. Keyboards give the composed form, NFC.';
  return { severity: 'error', code: 'LOOKALIKE_NAME', message: describeLookalike(name, other), suggestion };
}

/** A rule would read the one name while records hold the other, and find nothing to object to. */
export function checkLookalikes(program: Program, attributes: Json, root: Site): void {
  for (const [usual, odd] of clashesIn(program)) {
    const [site, within] = placeOf(odd, attributes, root) ?? [root, undefined];
    site.report({ ...lookalikeFault(odd, usual), within, length: odd.length });
  }
}

function placeOf(name: string, value: Json | undefined, site: Site): [Site, Fault['within']] | undefined {
  if (typeof value === 'string') return value.includes(name) ? [site, value.indexOf(name)] : undefined;
  if (!isJsonArray(value) && !isJsonObject(value)) return undefined;
  for (const [key, member] of Object.entries(value)) {
    if (key === name) return [site.at(key), 'key'];
    const found = placeOf(name, member, site.at(key));
    if (found) return found;
  }
  return undefined;
}
