import { placesReadBy } from '../expression/places.js';
import { approverSourcesOf } from '../program/expressions.js';
import type { EntityProgram } from '../program/program.js';
import { touchesSecret } from '../secrets/conceal.js';
import { guardsOf } from '../secrets/guards.js';
import type { Site } from './site.js';

/** `log: never` cannot be kept for a value that Bylaw itself has to store. */
export function checkUnlogged(entity: EntityProgram, root: Site): void {
  for (const { name, segments, exact } of guardsOf(entity).filter(({ neverLogged }) => neverLogged)) {
    const site = root.key('fields', segments[0] ?? '');
    if (name === entity.stateField) site.ignored(`"${name}" is the state, which the log needs. Remove "log: never".`);
    const secrets = [{ path: ['record', ...segments], exact }];
    const rule = entity.rules.find(({ approval }) =>
      approverSourcesOf(approval)
        .flatMap(placesReadBy)
        .some((place) => touchesSecret(place, secrets)),
    );
    if (rule) site.ignored(`"${name}" says who approves "${rule.id}", which is stored. Remove "log: never".`);
  }
}
