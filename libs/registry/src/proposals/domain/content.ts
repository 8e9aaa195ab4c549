import type { Principal, ProposalView, TestChange } from '#contracts';
import { Concealment, isSamePerson, loadModel, referencesOf, toDocuments, toYaml, usersOf } from '#language';
import type { Concept, Diagnostic, Model } from '#language';
import type { TextFile } from '../../domain/test-files.js';
import type { Proposal } from './proposal.js';

/** What a proposal would change. It is the concepts that are published: the files are not read again. */
export interface Content {
  readonly files: readonly (TextFile & { readonly concepts: readonly string[] })[];
  readonly upserted: readonly Concept[];
  readonly removed: readonly string[];
  readonly tests: readonly TestChange[];
  /** The entities and Policies whose checks differ, named in the files or not. */
  readonly affected: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

export function conceptsAfter({ concepts }: Model, { upserted, removed }: Content): Concept[] {
  const after = new Map(concepts);
  for (const name of removed) after.delete(name);
  for (const concept of upserted) after.set(concept.name, concept);
  return [...after.values()];
}

/** Those of the `changed` names that would make the outcome differ from what the reviewers were shown. */
export function conflictsOf(
  { restores }: Proposal,
  { upserted, removed, tests, affected }: Content,
  changed: readonly string[],
  current: Model,
): string[] {
  // A restore promises the whole model of its version.
  if (restores !== null) return [...changed];
  const definitions = changed.flatMap((name) => current.concepts.get(name) ?? []);
  const watched = new Set([
    ...upserted.flatMap((concept) => [concept.name, ...referencesOf(concept).map(({ name }) => name)]),
    ...usersOf(definitions, new Map(upserted.map((concept) => [concept.name, concept]))).values(),
    ...[...removed, ...affected, ...tests.map(({ path }) => path)],
  ]);
  return changed.filter((name) => watched.has(name));
}

/** The files and the diff, without what the model restricts from the reader: before the change, after it, or today. */
export function shownContent(
  { author }: Proposal,
  content: Content,
  { base, current }: { readonly base: Model; readonly current: Model },
  reader: Principal,
): Pick<ProposalView, 'files' | 'diff' | 'testDiff' | 'diagnostics'> {
  const { upserted, removed, tests, diagnostics } = content;
  const after = loadModel(conceptsAfter(base, content));
  const concealment = new Concealment([base, after, current], reader);
  const files = content.files.map(({ path, content: text, concepts: names }) => {
    const concepts = [...new Set(names)].flatMap((name) => after.concepts.get(name) ?? []);
    const shown = concepts.map((concept) => concealment.concept(concept));
    const isOpen = isSamePerson(reader.id, author) || shown.every((concept, index) => concept === concepts[index]);
    return { path, content: isOpen ? text : toYaml(shown.flatMap(toDocuments)), concealed: !isOpen };
  });
  const before = [...upserted.map(({ name }) => name), ...removed].flatMap((name) => base.concepts.get(name) ?? []);
  return { files, diff: concealment.diff(before, upserted), testDiff: tests, diagnostics };
}
