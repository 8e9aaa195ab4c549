import Big from 'big.js';
import type { Units } from '../definitions/units.js';
import { itemType } from '../expression/values/typed.js';
import type { Constraints } from '../format/constraints.js';
import type { EntityDefinition } from '../format/entity.js';
import { isValueDefinition, type ValueDefinition } from '../format/field.js';
import { valueTypeOf } from '../lowering/value-types.js';
import type { Site } from './site.js';
import { visit } from './visit.js';

type Key = Exclude<keyof Constraints, 'unique_by'>;

const SUITED: Readonly<Record<string, readonly string[] | undefined>> = {
  number: ['min', 'max', 'exclusive_min', 'exclusive_max', 'unit'],
  text: ['min_length', 'max_length', 'pattern', 'format', 'enum', 'refers_to'],
  list: ['min_items', 'max_items', 'unique_by'],
};

const RANGES: readonly (readonly [low: Key, high: Key])[] = [
  ['min', 'max'],
  ['min', 'exclusive_max'],
  ['exclusive_min', 'max'],
  ['exclusive_min', 'exclusive_max'],
  ['min_length', 'max_length'],
  ['min_items', 'max_items'],
];

/** Keys, defaults and constraints that cannot work, in an entity as it is written. */
export function checkConstraints(entity: EntityDefinition, units: Units, root: Site): void {
  const { fields, context = {}, governance } = entity;
  const [key] = Object.entries(fields).find(([, field]) => field.key) ?? [];
  for (const [name, field] of Object.entries(fields)) {
    const site = root.at('fields', name);
    if (field.key && name !== key)
      site.key('key').error('BAD_VALUE', `An entity has one key, and "${key ?? ''}" is that already.`);
    if (field.key && (!field.required || field.default !== undefined)) {
      site.key('key').error('BAD_VALUE', `The key "${name}" must be required, and cannot have a default.`);
    }
    const items = field.of && isValueDefinition(field.of) ? field.of : undefined;
    visit(field, site, (value, at) => checkValue(value, units, at, value === items));
  }
  for (const [name, { keys = {} }] of Object.entries(governance?.fields ?? {})) {
    visit(keys, root.at('governance', 'fields', name, 'keys'), (value, at) => checkValue(value, units, at, false));
  }
  for (const [name, fact] of Object.entries(context)) {
    visit(fact, root.at('context', name), ({ constraints = {} }, at) => {
      for (const idle of Object.keys(constraints).filter((one) => one !== 'unit')) {
        at.key('constraints', idle).ignored(`"${idle}" is not checked on a fact.`, 'Write a rule about it.');
      }
    });
  }
}

function checkValue(value: ValueDefinition, units: Units, root: Site, mayRefer: boolean): void {
  const { constraints } = value;
  if (!constraints) return;
  const site = root.at('constraints');
  const suited = SUITED[valueTypeOf(value).kind] ?? [];
  for (const key of Object.keys(constraints).filter((one) => !suited.includes(one))) {
    site.key(key).ignored(`"${key}" does not apply to the type ${value.type}.`);
  }
  if (constraints.unique_by && value.type === 'list') {
    const item = itemType(valueTypeOf(value));
    if (item.kind === 'object')
      site.at('unique_by').expectAll('field', constraints.unique_by, new Set(Object.keys(item.members)));
    else
      site
        .key('unique_by')
        .ignored('"unique_by" needs items with declared members.', 'Write a rule with unique(x in list: x).');
  }
  if (constraints.refers_to !== undefined && !mayRefer) {
    site.key('refers_to').ignored('"refers_to" is for the items of a list field.', 'Use the type fk with "to".');
  }
  if (constraints.enum !== undefined && value.options)
    site.key('enum').ignored('"options" and "enum" exclude each other.');
  if (constraints.unit !== undefined && !units.definitionOf(constraints.unit)) {
    site.at('unit').error('DANGLING_REFERENCE', `There is no Unit "${constraints.unit}".`, 'Declare it.');
  }
  for (const [low, high] of RANGES) {
    const [least, most] = [constraints[low], constraints[high]];
    if (least === undefined || most === undefined) continue;
    const order = new Big(least).cmp(most);
    if (order > 0 || (order === 0 && (low + high).includes('exclusive'))) {
      site.key(high).error('BAD_VALUE', `No value satisfies both ${low} ${least} and ${high} ${most}.`);
    }
  }
}
