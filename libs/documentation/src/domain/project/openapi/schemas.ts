import { isJsonObject } from '#language';
import { at, entriesAt, listAt, textAt, textsAt } from '../../loose.js';
import { unique } from '../../text.js';
import type { Property, Schema } from '../facts.js';
import { plainProse } from '../prose.js';
import { limitsOf, MOST_OPTIONS } from './limits.js';
import { nameIn, type References } from './references.js';

/** Schemas may refer to themselves. */
const DEEPEST = 4;
const DEEPEST_PROPERTY = 3;
const SAMPLES = new Map([
  ['date', '2030-01-31'],
  ['date-time', '2030-01-31T09:00:00Z'],
  ['email', 'user@example.com'],
  ['uri', 'https://example.com'],
  ['uuid', '00000000-0000-4000-8000-000000000000'],
]);

/** Puts the schemas of one API into words. */
export class SchemaReader {
  /** By reference. One that is met in another file joins those that the API declares. */
  private readonly names = new Map<string, string>();
  private readonly named = new Map<string, unknown>();

  constructor(
    private readonly references: References,
    private readonly root: string,
    declared: readonly (readonly [string, unknown])[],
  ) {
    for (const [name, schema] of declared) {
      const reference = textAt(schema, '$ref');
      const isImported = reference !== '' && !this.isOwn(reference) && !this.names.has(reference);
      if (isImported) this.names.set(reference, name);
      this.named.set(name, isImported ? references.resolve(schema) : schema);
    }
  }

  /** Call it last: it has every schema that was named until then, and those that these name. */
  all(): Schema[] {
    const schemas: Schema[] = [];
    for (const [name, schema] of this.named) schemas.push({ name, ...this.shapeOf(schema) });
    return schemas;
  }

  shapeOf(schema: unknown): Omit<Schema, 'name'> {
    return { ...this.describe(schema), properties: this.propertiesOf(schema) };
  }

  describe(schema: unknown): Pick<Property, 'type' | 'description' | 'limits'> {
    const parts = [schema, ...listAt(schema, 'allOf'), ...listAt(schema, 'anyOf'), ...listAt(schema, 'oneOf')];
    return {
      type: this.typeOf(schema),
      description: plainProse(parts.map((part) => textAt(part, 'description')).find(Boolean) ?? ''),
      limits: parts.map(limitsOf).filter(Boolean).join(' '),
    };
  }

  typeOf(schema: unknown, depth = 0): string {
    const reference = textAt(schema, '$ref');
    if (reference !== '') return this.nameOf(reference);
    if (depth > DEEPEST) return 'any';
    const each = (key: string): string[] => unique(listAt(schema, key).map((part) => this.typeOf(part, depth + 1)));
    const options = [...textsAt(schema, 'enum'), ...textsAt(schema, 'const')];
    if (options.length > 0 && options.length <= MOST_OPTIONS) return options.join(' | ');
    if (this.isMerged(schema)) return 'object';
    const combined =
      [...each('oneOf'), ...each('anyOf')].join(' | ') || each('allOf').find((part) => !/^(any|object)$/.test(part));
    if (combined) return combined;
    const values = at(schema, 'additionalProperties');
    const hasMembers = at(schema, 'properties') !== undefined;
    if (!hasMembers && entriesAt(values).length > 0) return `map of ${this.typeOf(values, depth + 1)}`;
    const format = textAt(schema, 'format');
    const types = textsAt(schema, 'type').map((type) => {
      if (type === 'array') return `list of ${this.typeOf(at(schema, 'items'), depth + 1)}`;
      return format === '' || type === 'null' ? type : `${type} (${format})`;
    });
    return types.join(' | ') || (hasMembers ? 'object' : 'any');
  }

  /** Those of nested objects too, as `data.lines[].price`, where they have no schema of their own to stand under. */
  propertiesOf(schema: unknown, prefix = '', depth = 1): Property[] {
    const items = at(schema, 'items');
    if (items !== undefined) return this.propertiesOf(items, `${prefix}[]`, depth);
    const { members, required } = this.membersOf(this.isMerged(schema) ? this.partsOf(schema) : [schema]);
    return [...members].flatMap(([key, property]) => {
      const name = prefix === '' ? key : `${prefix}.${key}`;
      const nested = depth < DEEPEST_PROPERTY ? this.propertiesOf(property, name, depth + 1) : [];
      return [{ name, required: required.has(key), ...this.describe(property) }, ...nested];
    });
  }

  /** A request of the schema's shape, with its required members, or all of them where it requires none. */
  sample(declared: unknown, depth = 0): unknown {
    const parts = this.partsOf(declared);
    const first = (key: string): unknown => parts.map((part) => at(part, key)).findLast((one) => one !== undefined);
    // The example of a base lacks what the schema adds to it.
    const own = parts.at(-1);
    const stated = at(own, 'example') ?? listAt(own, 'examples')[0] ?? first('const');
    if (stated !== undefined || depth > DEEPEST) return stated ?? {};
    const alternative = listAt(first('oneOf'))[0] ?? listAt(first('anyOf'))[0];
    if (alternative !== undefined && first('properties') === undefined) return this.sample(alternative, depth + 1);
    const [type = 'object'] = textsAt(first('type')).filter((one) => one !== 'null');
    if (type === 'array') return [this.sample(first('items'), depth + 1)];
    if (type === 'object') {
      const { members, required } = this.membersOf(parts);
      const sent = [...members]
        .filter(([name]) => required.has(name) || (required.size === 0 && depth === 0))
        .filter(([, member]) => at(this.references.resolve(member), 'readOnly') !== true);
      return Object.fromEntries(sent.map(([name, member]) => [name, this.sample(member, depth + 1)]));
    }
    const number = Math.max(1, Number(textAt(first('minimum'))));
    const text = SAMPLES.get(textAt(first('format'))) ?? 'string';
    return listAt(first('enum'))[0] ?? first('default') ?? (type === 'boolean' || (type === 'string' ? text : number));
  }

  private isOwn(reference: string): boolean {
    return /^#\/(components\/schemas|definitions)\/[^/]+$/.test(reference.replace(this.root, ''));
  }

  private nameOf(reference: string): string {
    const known = this.names.get(reference);
    if (known !== undefined) return known;
    const [plain, target] = [nameIn(reference), this.references.target(reference)];
    if (this.isOwn(reference) || target === undefined) return plain;
    const name = this.named.has(plain) ? `${plain} (${reference.replace(/#$/, '')})` : plain;
    this.names.set(reference, name);
    this.named.set(name, target);
    return name;
  }

  /** An `allOf` that makes a new object. One that only wraps a reference, to describe it, is known by that name. */
  private isMerged(schema: unknown): boolean {
    const parts = listAt(schema, 'allOf');
    const adding = [schema, ...parts].filter(
      (part) => at(part, '$ref') ?? at(part, 'properties') ?? at(part, 'required'),
    );
    const isWrapper = adding.length === 1 && at(adding[0], '$ref') !== undefined;
    return parts.length > 0 && !isWrapper && this.membersOf(this.partsOf(schema)).members.size > 0;
  }

  /** All that a schema inherits through `allOf`, and then the schema itself. */
  private partsOf(declared: unknown, seen = new Set<string>()): unknown[] {
    const reference = textAt(declared, '$ref');
    if (seen.has(reference)) return [];
    if (reference !== '') seen.add(reference);
    const schema = this.references.resolve(declared);
    return [...listAt(schema, 'allOf').flatMap((part) => this.partsOf(part, seen)), schema];
  }

  private membersOf(parts: readonly unknown[]): { members: Map<string, unknown>; required: Set<string> } {
    const members = new Map<string, unknown>();
    for (const [name, member] of parts.flatMap((part) => entriesAt(part, 'properties'))) {
      const inherited = members.get(name);
      members.set(name, isJsonObject(inherited) && isJsonObject(member) ? { ...inherited, ...member } : member);
    }
    return { members, required: new Set(parts.flatMap((part) => textsAt(part, 'required'))) };
  }
}
