import { Member, Numeral, Text } from '../expression/parse/tokens.js';
import { MAX_DEPTH } from '../expression/tree.js';
import { decimalToJson, parseDecimal } from '../expression/values/decimal.js';
import type { Cursor } from './cursor.js';
import { type Part, type Parts, Placed, type Word } from './syntax.js';
import { Annotation, Version } from './tokens.js';

export const placed = ({ text, offset }: Word): Placed => new Placed(text, offset);

/** A JSON number where that is exact, else its digits as text. */
export function readNumber(cursor: Cursor): Placed {
  const digits = cursor.number();
  const number = parseDecimal(digits.text);
  if (number === undefined) cursor.refuse(digits, 'INEXACT_NUMBER', 'This number has too many digits.');
  return new Placed(decimalToJson(number), digits.offset);
}

export function readVersion(cursor: Cursor): string | undefined {
  return cursor.sees(Version) ? cursor.take(Version, 'a version').image.slice(1).trim() : undefined;
}

/** A map in which each key knows its place. A repeated key would hide a value, and is refused. */
export function mapOf(cursor: Cursor, entries: readonly (readonly [Word, Part])[]): Parts {
  const map = new Map<string, Placed>();
  for (const [key, value] of entries) {
    if (map.has(key.text)) cursor.refuse(key, 'DUPLICATE_KEY', `"${key.text}" is given twice.`, 'Keep one of them.');
    map.set(key.text, new Placed(value, key.offset));
  }
  return Object.fromEntries(map);
}

/** Text, a number, a quantity, true or false, a bare word, or a list or a map of these. */
export function readValue(cursor: Cursor, depth = 0): Placed {
  const { offset } = cursor;
  if (depth >= MAX_DEPTH)
    cursor.refuse({ text: '', offset }, 'TOO_DEEP', `This is nested more than ${MAX_DEPTH} levels deep.`);
  if (cursor.sees(Text)) return placed(cursor.text());
  if (cursor.accept('['))
    return new Placed(
      cursor.until(']', () => readValue(cursor, depth + 1)),
      offset,
    );
  if (cursor.accept('{')) return new Placed(readMembers(cursor, depth + 1), offset);
  if (cursor.sees(Numeral) || cursor.peek() === '-') {
    const value = readNumber(cursor);
    const hasUnit = cursor.sees(Text) && cursor.peek(1) !== ':';
    return hasUnit ? new Placed({ value, unit: cursor.text().text }, offset) : value;
  }
  for (const [word, value] of [
    ['true', true],
    ['false', false],
    ['null', null],
  ] as const) {
    if (cursor.accept(word)) return new Placed(value, offset);
  }
  if (cursor.sees(Member) && depth > 0) return placed(cursor.name());
  return cursor.fail('a value', cursor.sees(Annotation) ? 'Refer to an instance by its key, in quotes.' : undefined);
}

/** What follows the opening brace of `{name: value, "other name": value}`. */
export function readMembers(cursor: Cursor, depth = 1): Parts {
  const entries = cursor.until('}', () => {
    const key = cursor.sees(Text) ? cursor.text() : cursor.name('the name of a field, or "}"');
    cursor.expect(':');
    return [key, readValue(cursor, depth)] as const;
  });
  return mapOf(cursor, entries);
}

export type AnnotationReaders = Readonly<Record<string, (cursor: Cursor) => Part>>;

/** The annotations that come next: those with a reader, and with `isOpen`, any other that has a plain value. */
export function readAnnotations(cursor: Cursor, readers: AnnotationReaders, isOpen = false): Parts {
  const entries: [Word, Part][] = [];
  const known = new Map(Object.entries(readers).map(([name, read]) => [`@${name}`, read]));
  while (cursor.sees(Annotation)) {
    const { offset } = cursor;
    const word = isOpen && !known.has(cursor.peek()) ? undefined : cursor.oneOf([...known.keys()]);
    const text = (word ?? cursor.take(Annotation, 'an annotation').image).slice(1);
    entries.push([{ text, offset }, (known.get(word ?? '') ?? readValue)(cursor)]);
  }
  return mapOf(cursor, entries);
}

export function readTexts(cursor: Cursor): string[] {
  return cursor.accept('[') ? cursor.until(']', () => cursor.text().text) : [cursor.text().text];
}
