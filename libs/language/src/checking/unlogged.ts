import { placesReadBy } from '../expression/places.js';
import { approverExpressionsOf } from '../program/expressions.js';
import { stepsOf, type EntityProgram } from '../program/program.js';
import type { Site } from './site.js';

/** `log: never` cannot be kept for a value that Bylaw itself has to store. */
export function checkUnlogged({ fields, members, rules, stateField }: EntityProgram, root: Site): void {
  const places = [...fields.map((field) => ({ ...field, segments: [field.name] })), ...members];
  for (const { name, segments } of places.filter(({ neverLogged }) => neverLogged)) {
    const site = root.key('fields', segments[0] ?? '');
    if (name === stateField) site.ignored(`"${name}" is the state, which the log needs. Remove "log: never".`);
    const rule = rules.find(({ approval }) =>
      [...stepsOf(approval).flatMap(({ path }) => path?.to ?? []), ...approverExpressionsOf(approval)]
        .flatMap(placesReadBy)
        .some(
          (read) => read.source !== 'context' && segments.every((segment, index) => read.segments[index] === segment),
        ),
    );
    if (rule) site.ignored(`"${name}" says who approves "${rule.id}", which is stored. Remove "log: never".`);
  }
}
