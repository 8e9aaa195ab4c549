import { notFound, type Principal } from '#contracts';
import { Concealment, didYouMean, type Concept, type Model } from '#language';

export function conceptNamed(model: Model, name: string): Concept {
  const concept = model.concepts.get(name);
  if (!concept) throw notFound('concept', name, didYouMean(name, model.concepts.keys()));
  return concept;
}

/** Shows concepts without what any of the models restricts from the reader. */
export function shownTo(reader: Principal, ...models: Model[]): (concept: Concept) => Concept {
  const concealment = new Concealment(models, reader);
  return (concept) => concealment.concept(concept);
}

/** In the order of their names, so that every replica gives the same answer. */
export function conceptsMatching(model: Model, { name, type }: Partial<Pick<Concept, 'name' | 'type'>>): Concept[] {
  return [...model.concepts.values()]
    .filter((concept) => (name ?? concept.name) === concept.name && (type ?? concept.type) === concept.type)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}
