// The first release's SDK refuses a type of concept that it does not know. So a later type travels as a `Declaration`,
// which means nothing to such a caller, and is named in `subtype`. Today's SDK turns it back.
import { LATER_CONCEPT_TYPES } from './schemas/model.js';
import type { Page, Resource, Route } from './route.js';

type Members = Readonly<Record<string, unknown>>;
type Convert = (concept: Members) => Members;

const LISTS = ['concepts', 'changes'];

export function toWire(route: Route, result: unknown): unknown {
  return converted(route, result, (concept) =>
    LATER_CONCEPT_TYPES.some((type) => type === concept.type)
      ? { ...concept, type: 'Declaration', subtype: concept.type }
      : concept,
  );
}

export function fromWire(route: Route, result: unknown): unknown {
  return converted(route, result, ({ subtype, ...concept }) => (subtype ? { ...concept, type: subtype } : concept));
}

function converted({ namesConcepts, answer }: Route, result: unknown, convert: Convert): unknown {
  if (!namesConcepts) return result;
  const inResource = (one: Resource<Members>): Resource<Members> => ({
    ...one,
    attributes: within(one.attributes, convert),
  });
  if (answer.kind === 'bare') return within(result as Members, convert);
  if (answer.kind === 'resource') return inResource(result as Resource<Members>);
  const page = result as Page<Resource<Members>>;
  return { ...page, items: page.items.map(inResource) };
}

/** It never looks inside a concept, where the user's own data stands. */
function within(holder: Members, convert: Convert): Members {
  const members = Object.entries(convert(holder)).map(([key, value]) => {
    if (key === 'concept') return [key, convert(value as Members)] as const;
    return [key, LISTS.includes(key) && Array.isArray(value) ? (value as Members[]).map(convert) : value] as const;
  });
  return Object.fromEntries(members);
}
