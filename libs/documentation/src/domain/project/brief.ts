import type { Concept } from '#language';
import { textAt } from '../loose.js';
import { shortened, sortedBy } from '../text.js';
import { kindOf, type ProjectFacts } from './facts.js';

/** What an AI endpoint is told. Commits are left out, so that a summary lasts until the substance changes. */

const LONGEST = 12_000;

export function projectBrief({ name, readme, manifests, components, sources }: ProjectFacts): string {
  const lines = [
    `Project: ${name}`,
    ...(readme?.introduction ?? []),
    ...manifests.map((manifest) => `${kindOf(manifest)} ${manifest.name}: ${manifest.description}`),
    ...components.map((component) => `${component.kind} ${component.name}: ${component.description}`),
    ...sources.map(({ id, title, status, summary }) => `${id} ${title} (${status || 'no status'}): ${summary}`),
  ];
  return shortened(lines.join('\n'), LONGEST);
}

export function modelBrief(concepts: readonly Concept[]): string {
  const lines = sortedBy(concepts, ({ name }) => name)
    .filter(({ type }) => type !== 'Instance')
    .map(({ type, name, attributes }) => `${type} ${name}: ${textAt(attributes, 'description')}`);
  return shortened(lines.join('\n'), LONGEST);
}
