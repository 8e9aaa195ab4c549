// Unicode has two ways to write é: as one character, or as e and an accent. They look alike, and are different names.

import { unicodeEscape } from './unicode-escape.js';

const NOT_ASCII = /[^ -~]/;

/** Whether the text has another encoding that looks the same. */
function hasAccents(text: string): boolean {
  return NOT_ASCII.test(text) && (text.normalize('NFD') !== text.normalize('NFC') || /\p{M}/u.test(text));
}

/** Names, gathered so that one is found by the way it looks. */
export class Spellings {
  readonly #byLook = new Map<string, Set<string>>();

  constructor(names: Iterable<string>) {
    for (const name of names) this.add(name);
  }

  add(name: string): void {
    if (hasAccents(name)) this.#byLook.set(name.normalize(), this.#lookingLike(name).add(name));
  }

  get isEmpty(): boolean {
    return this.#byLook.size === 0;
  }

  /** The name that `name` is not, but looks like. */
  mistakenFor(name: string): string | undefined {
    if (!hasAccents(name)) return undefined;
    const alike = this.#lookingLike(name);
    return alike.has(name) ? undefined : [...alike][0];
  }

  /** The names that look alike, in pairs. The second of each is not in the usual form, which is NFC. */
  clashes(): [string, string][] {
    return [...this.#byLook].flatMap(([usual, [first = '', second]]): [string, string][] => {
      if (second === undefined) return [];
      return [second === usual ? [second, first] : [first, second]];
    });
  }

  #lookingLike(name: string): Set<string> {
    return this.#byLook.get(name.normalize()) ?? new Set();
  }
}

/** Says what no editor shows. */
export function describeLookalike(name: string, other: string): string {
  const spelt = (text: string): string => text.replace(/[^ -~]/g, unicodeEscape);
  return `"${name}" is written "${spelt(name)}" here and "${spelt(other)}" in the model: its accents are encoded in two ways.`;
}
