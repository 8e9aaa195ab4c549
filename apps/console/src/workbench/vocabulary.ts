import type { Outline, OutlinedField } from '#contracts';
import { isJsonObject, printExpression, type Json } from '#language';
import { ruleListsIn } from '../rule-form/written-rule.js';
import { getIn } from '../rule-form/yaml-edit.js';

/** Something that a rule can read. */
export interface Name {
  /** As an expression writes it. */
  readonly text: string;
  readonly label: string;
  readonly group: 'The record' | 'Worked out' | 'From the application' | 'The person' | 'Before the change';
  readonly kind: OutlinedField['kind'] | 'person';
  readonly options?: readonly string[];
}

export const pathText = (segments: readonly string[]): string => printExpression({ kind: 'path', segments });

/** The names of an entity's `values`, which its outline lacks. */
export function valueNamesIn(file: readonly Json[], entity: string): string[] {
  return ruleListsIn(file)
    .filter((list) => list.entity === entity)
    .map(({ path }) => getIn(file, ...path.slice(0, -1), 'values'))
    .flatMap((values) => (isJsonObject(values) ? Object.keys(values) : []));
}

export function namesOf(outline: Outline, valueNames: readonly string[] = []): Name[] {
  const { fields, members = [], declaredFacts = [], facts } = outline;
  type Place = Pick<Name, 'kind' | 'options'> & { readonly path: readonly string[] };
  const named = (group: Name['group'], { path, kind, options }: Place, prefix: string[] = []): Name => {
    const segments = [...prefix, ...path];
    return { group, kind, options, text: pathText(segments), label: segments.join('.') };
  };
  const places = [
    ...fields.map((field) => ({ ...field, path: [field.name] })),
    ...members.filter(({ inList }) => !inList),
  ];
  const counts = places
    .filter(({ kind }) => kind === 'list')
    .map(({ path }): Name => ({
      group: 'Worked out',
      kind: 'number',
      text: `count(${pathText(path)})`,
      label: `the number of ${path.join('.')}`,
    }));
  const all: Name[] = [
    ...places.map((place) => named('The record', place)),
    ...valueNames.map((name) => named('Worked out', { path: [name], kind: 'any' })),
    ...counts,
    ...[...declaredFacts, ...facts].flatMap((fact) =>
      fact.source === 'context' ? named('From the application', fact) : [],
    ),
    { group: 'The person', kind: 'person', text: 'actor', label: 'the person' },
    { group: 'The person', kind: 'text', text: 'actor.id', label: "the person's id" },
    ...facts.flatMap((fact) => (fact.source === 'actor' ? named('The person', fact, ['actor']) : [])),
    ...places.map((place) => named('Before the change', place, ['previous'])),
  ];
  return [...new Map(all.map((name) => [name.text, name])).values()];
}

/** The roles that the entity names already. Paths and steps are among the holders too, as phrases. */
export function rolesOf({ rules, fields }: Outline): string[] {
  const holders = [
    ...rules.flatMap(({ approvers, overriders }) => [...approvers, ...overriders]),
    ...fields.flatMap(({ visibleTo = [] }) => visibleTo),
  ];
  return [...new Set(holders.filter((holder) => !holder.includes(' ')))].sort();
}
