import { posix } from 'node:path';
import type { ArtifactView, TraceabilityLink } from '#contracts';
import { rulesOf, type Concept } from '#language';
import { textsAt } from '../loose.js';
import type { Source } from '../project/facts.js';
import { idKey, idsIn } from '../project/source-ids.js';
import { groupedBy, unique } from '../text.js';

export type Dangling = ArtifactView['danglingReferences'][number];

export interface TracedSource extends Source {
  /** The sources that it names. */
  readonly refersTo: readonly string[];
  /** The sources that name it. */
  readonly citedBy: readonly string[];
  /** The concepts and rules that give it among their `sources`. */
  readonly realisedBy: readonly string[];
}

export interface Traceability {
  readonly sources: readonly TracedSource[];
  readonly dangling: readonly Dangling[];
}

export const linkTo = ({ id, kind, path, title }: Source): TraceabilityLink => ({ id, kind, path, title });

/** Finds the sources that an id or a path may mean. */
export function sourceFinder<Known extends Pick<Source, 'id' | 'path'>>(
  sources: readonly Known[],
): (reference: string) => readonly Known[] {
  const byId = groupedBy(sources, ({ id }) => idKey(id));
  const byPath = groupedBy(sources, ({ path }) => path);
  return (reference) => byPath.get(posix.normalize(reference)) ?? byId.get(idKey(reference)) ?? [];
}

export function sourcesNamedIn<Known extends Pick<Source, 'id'>>(text: string, sources: readonly Known[]): Known[] {
  const numbered = new Set(idsIn(text).map(idKey));
  // A record that has no number, such as ADR-use-kafka, is known by its exact id alone.
  return sources.filter(({ id }) => numbered.has(idKey(id)) || (!/^\w+-\d+$/.test(id) && text.includes(id)));
}

/** A link stands only where an author wrote one, and it can mean just one source. Any other reference dangles. */
export function trace(sources: readonly Source[], concepts: readonly Concept[]): Traceability {
  const find = sourceFinder(sources);
  const dangling: Dangling[] = [];
  const resolve = (reference: string, from: string, folder?: string): Source[] => {
    const found = find(reference);
    // Each package of a large repository may count its own records from 1.
    const meant = found.length > 1 ? found.filter(({ path }) => posix.dirname(path) === folder) : found;
    if (meant.length === 1) return [...meant];
    dangling.push({
      reference: found.length > 1 ? `${reference} (${found.length} sources have this id)` : reference,
      from,
    });
    return [];
  };

  const citations = sources.flatMap((from) =>
    from.references
      .filter((reference) => idKey(reference) !== idKey(from.id))
      .flatMap((reference) => resolve(reference, from.id, posix.dirname(from.path)))
      .flatMap((to) => (to === from ? [] : [{ from, to }])),
  );
  const realisations = concepts
    .flatMap((concept) => [
      { id: concept.name, attributes: concept.attributes },
      ...(concept.type === 'Policy' ? [] : rulesOf(concept)),
    ])
    .flatMap(({ id, attributes }) =>
      textsAt(attributes, 'sources').flatMap((reference) => resolve(reference, id).map((to) => ({ id, to }))),
    );

  const outgoing = groupedBy(citations, ({ from }) => from);
  const incoming = groupedBy(citations, ({ to }) => to);
  const realised = groupedBy(realisations, ({ to }) => to);
  return {
    sources: sources.map((source) => ({
      ...source,
      refersTo: unique(outgoing.get(source)?.map(({ to }) => to.id) ?? []),
      citedBy: unique(incoming.get(source)?.map(({ from }) => from.id) ?? []),
      realisedBy: unique(realised.get(source)?.map(({ id }) => id) ?? []),
    })),
    dangling,
  };
}
