import { Member } from '../expression/parse/tokens.js';
import type { Cursor } from './cursor.js';
import { Link, type Part, type Parts, Placed, type Word } from './syntax.js';
import { mapOf, readNumber, readValue } from './values.js';

interface FieldType {
  readonly type: string;
  readonly to?: Link;
  readonly of?: Parts;
  readonly constraints?: Parts;
}

const SCALARS = new Map<string, FieldType>([
  ['string', { type: 'text' }],
  ['int', { type: 'integer' }],
  ['decimal', { type: 'decimal' }],
  ['bool', { type: 'boolean' }],
  ['timestamp', { type: 'datetime' }],
  ['uuid', { type: 'text', constraints: { format: 'uuid' } }],
]);

// prettier-ignore
const CONSTRAINTS = [
  'min', 'max', 'exclusive_min', 'exclusive_max', 'min_length', 'max_length', 'min_items', 'max_items', 'pattern',
] as const;

function readType(cursor: Cursor, isItem: boolean): FieldType {
  const scalar = cursor.peek(1) === '.' ? undefined : SCALARS.get(cursor.peek());
  if (scalar) {
    cursor.name();
    return scalar;
  }
  if (cursor.peek(1) !== '<')
    return { type: 'select', constraints: { enum: new Link(cursor.dottedName('a type'), ['Enum']) } };
  const kind = cursor.oneOf(isItem ? ['quantity', 'ref'] : ['quantity', 'ref', 'list']);
  cursor.expect('<');
  const type =
    kind === 'list' ? { type: 'list', of: { ...readType(cursor, true) } } : readArgument(cursor, kind, isItem);
  cursor.expect('>');
  return type;
}

function readArgument(cursor: Cursor, kind: string, isItem: boolean): FieldType {
  const name = cursor.dottedName();
  // Units belong to the whole model, so the alias of their module says nothing.
  const unit = new Placed(name.text.slice(name.text.lastIndexOf('.') + 1), name.offset);
  if (kind === 'quantity') return { type: 'decimal', constraints: { unit } };
  const to = new Link(name, ['Entity']);
  return isItem ? { type: 'text', constraints: { refers_to: to } } : { type: 'fk', to };
}

function readConstraint(cursor: Cursor): [Word, Part] {
  const { offset } = cursor;
  const text = cursor.oneOf(CONSTRAINTS);
  return [{ text, offset }, text === 'pattern' ? new Link(cursor.dottedName(), ['Pattern']) : readNumber(cursor)];
}

function readField(cursor: Cursor): [Word, Part] {
  // A field may be called key, optional or default.
  const marker = (word: string): boolean => cursor.peek(1) !== ':' && cursor.accept(word);
  const { offset: start } = cursor;
  const isKey = cursor.sees(Member, 1) && marker('key');
  const name = cursor.name('the name of a field, or "}"');
  cursor.expect(':');
  const { offset } = cursor;
  const type = readType(cursor, false);
  const isOptional = marker('optional');
  const written = cursor.accept('(')
    ? mapOf(
        cursor,
        cursor.until(')', () => readConstraint(cursor)),
      )
    : {};
  const constraints = { ...type.constraints, ...written };
  const fallback = marker('default') ? readDefault(cursor, type) : undefined;
  const field = {
    ...type,
    key: isKey ? new Placed(true, start) : undefined,
    required: !isOptional,
    default: fallback,
    constraints: Object.keys(constraints).length > 0 ? constraints : undefined,
  };
  return [name, new Placed(field, offset, name.offset)];
}

/** The default of a quantity may repeat the field's unit. */
function readDefault(cursor: Cursor, { constraints: { unit } = {} }: FieldType): Placed {
  if (!(unit instanceof Placed)) return readValue(cursor);
  const amount = readNumber(cursor);
  const written = cursor.peek().startsWith('"') ? cursor.text() : undefined;
  if (written && written.text !== unit.value)
    cursor.refuse(written, 'UNIT_MISMATCH', 'Give the default in the unit of its field.');
  return amount;
}

/** What follows the opening brace of an entity or a record. */
export function readFields(cursor: Cursor): Parts {
  return mapOf(
    cursor,
    cursor.until('}', () => readField(cursor)),
  );
}
