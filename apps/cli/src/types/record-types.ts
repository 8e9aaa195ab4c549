import type { CheckedField, EntityProgram, Model, ValueType } from '#language';
import { unicodeEscape } from '#language/constants';

const HEADER = '// Written by `bylaw types`. Change the model, not this file.';
const DECIMAL = '/** A string keeps every digit. */\nexport type Decimal = number | string;';
const INSTANT = '/** ISO 8601. */\nexport type Instant = string | Date;';

/** The names that the output itself uses. */
const RESERVED = ['Records', 'Decimal', 'Instant', 'Date', 'Object', 'Record', 'NonNullable', 'ReadonlyArray'];

/** An interface for each entity, and `Records`, which lists them for `BylawClient<Records>`. */
export function recordTypes(model: Model): string {
  const taken = new Set(RESERVED);
  const entities = [...model.concepts.keys()].sort().flatMap((name) => {
    const concept = model.concepts.get(name);
    const program = concept?.type === 'Entity' ? model.program(name) : undefined;
    if (program?.kind !== 'entity') return [];
    return [{ program, typeName: claimName(name, taken), description: concept?.attributes.description }];
  });
  const interfaces = entities.map(
    ({ program, typeName, description }) =>
      comment(description, '') +
      declaration(typeName, program.fields.map((field) => member(field, program)).sort(byKey)),
  );
  const listed = entities.map(({ program, typeName }) => ({
    key: program.name,
    text: `  ${key(program.name)}: ${typeName};`,
  }));
  return `${[HEADER, DECIMAL, INSTANT, ...interfaces, declaration('Records', listed)].join('\n\n')}\n`;
}

interface Member {
  readonly key: string;
  readonly text: string;
}

/** Sorted, so that files and a server give the same text. */
const byKey = (a: Member, b: Member): number => (a.key < b.key ? -1 : 1);

function declaration(name: string, members: readonly Member[]): string {
  if (members.length === 0) return `export type ${name} = Record<string, never>;`;
  return [`export interface ${name} {`, ...members.map(({ text }) => text), '}'].join('\n');
}

function member(field: CheckedField, { workflow }: EntityProgram): Member {
  const type = field.type === 'workflow_state' && workflow ? union(workflow.states) : fieldType(field);
  const typed = field.required ? `: ${type === 'unknown' ? 'NonNullable<unknown>' : type}` : optional(field.name, type);
  return { key: field.name, text: `${comment(field.description, '  ')}  ${key(field.name)}${typed};` };
}

function fieldType({ type, valueType }: CheckedField): string {
  return (type === 'fk' || type === 'select') && valueType.kind === 'any' ? 'string | number' : typeOf(valueType);
}

function typeOf(type: ValueType): string {
  switch (type.kind) {
    case 'any':
      return 'unknown';
    case 'boolean':
      return 'boolean';
    case 'text':
      return type.options ? union(type.options) : 'string';
    case 'number':
      return type.integer ? 'number | bigint' : 'Decimal';
    case 'instant':
      return type.dateOnly ? 'string' : 'Instant';
    case 'list':
      return `ReadonlyArray<${typeOf(type.of)}>`;
    case 'object': {
      const names = Object.entries(type.members).sort(([a], [b]) => (a < b ? -1 : 1));
      const members = names.map(([name, of]) => key(name) + optional(name, typeOf(of)));
      if (type.open || members.length === 0) members.push('[key: string]: unknown');
      return `{ ${members.join('; ')} }`;
    }
  }
}

/** To TypeScript, an object without its own `constructor` or `toString` still has the inherited one. */
function optional(name: string, type: string): string {
  if (type === 'unknown') return '?: unknown';
  return `?: ${type} | null${name !== '__proto__' && name in Object.prototype ? ` | Object[${literal(name)}]` : ''}`;
}

function union(options: readonly string[]): string {
  return options.toSorted().map(literal).join(' | ') || 'never';
}

function key(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : literal(name);
}

function literal(text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'");
  return `'${escaped.replace(/[\u2028\u2029]/g, unicodeEscape)}'`;
}

/** `@` is escaped so that no text becomes a directive such as `@ts-nocheck` or `@internal`. */
function comment(text: unknown, indent: string): string {
  if (typeof text !== 'string' || text.trim() === '') return '';
  const inert = text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .replaceAll('*/', '*\\/')
    .replaceAll('@', '&#64;');
  return `${indent}/** ${inert} */\n`;
}

function claimName(entity: string, taken: Set<string>): string {
  const words = entity
    .split(/[^\p{ID_Continue}]|_/u)
    .map((word) => word.replace(/^./u, (first) => first.toUpperCase()));
  const joined = words.join('');
  const base = /^\p{ID_Start}/u.test(joined) ? joined : `Entity${joined}`;
  let name = base;
  for (let count = 2; taken.has(name); count++) name = `${base}${count}`;
  taken.add(name);
  return name;
}
