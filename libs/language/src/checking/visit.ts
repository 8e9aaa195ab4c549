import { isValueDefinition, type Members, type ValueDefinition } from '../format/field.js';
import type { Site } from './site.js';

/** Calls `check` for a definition and for each one inside it. */
export function visit(
  value: ValueDefinition | Members,
  site: Site,
  check: (value: ValueDefinition, site: Site) => void,
): void {
  if (!isValueDefinition(value)) {
    for (const [name, member] of Object.entries(value)) visit(member, site.at(name), check);
    return;
  }
  check(value, site);
  if (value.of) visit(value.of, site.at('of'), check);
  if (value.fields) visit(value.fields, site.at('fields'), check);
}
