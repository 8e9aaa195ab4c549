import type { GuidanceNote, PassageKind } from '#contracts';
import type { CheckedRule, Program, Template } from '#language';

export interface Note extends Omit<GuidanceNote, 'unknownRules' | 'score'> {
  readonly id: string;
}

export interface PublishedRules {
  readonly semanticVersion: number;
  readonly programs: readonly Program[];
  /** Whether a finding can bear this name. */
  hasRule(id: string): boolean;
}

/** Something that a search can find. */
export interface Passage {
  readonly kind: PassageKind;
  readonly ref: string;
  readonly title: string;
  readonly body: string;
  /** They count in a search, and are not shown. */
  readonly keywords: string;
  readonly entity: string | null;
}

/** Small models read no further than about this, and a vector of more says little about any part of it. */
export const MAX_CHUNK_LENGTH = 1000;

export function idOf({ kind, ref }: Pick<Passage, 'kind' | 'ref'>): string {
  return `${kind}:${ref}`;
}

export function refOf(id: string): string {
  return id.slice(id.indexOf(':') + 1);
}

export function passageOfNote({ id, title, text }: Note): Passage {
  return { kind: 'note', ref: id, title, body: text, keywords: '', entity: null };
}

/** One for each name that a finding can have, but for the checks of types, which say nothing of their own. */
export function passagesOfRules(programs: readonly Program[]): Passage[] {
  return programs.flatMap(({ kind, name, rules }) => {
    const byId = new Map<string, CheckedRule[]>();
    for (const rule of rules) byId.set(rule.id, [...(byId.get(rule.id) ?? []), rule]);
    return [...byId].map(([id, alike]): Passage => ({
      kind: 'rule',
      ref: id,
      title: id,
      body: distinct(alike.flatMap(wordingOf)).join('\n'),
      keywords: distinct(alike.flatMap(namesReadBy)).join(' '),
      entity: kind === 'entity' ? name : null,
    }));
  });
}

/** What was worked out rather than written is the same for many rules, and would make them all look alike. */
function wordingOf({ message, next, nextIsWritten }: CheckedRule): string[] {
  return (nextIsWritten ? [message, next] : [message]).map(spell);
}

function namesReadBy({ origin, fires }: CheckedRule): string[] {
  return origin === 'written' ? fires.reads.map(({ segments }) => segments.join('.')) : [];
}

function distinct(texts: readonly string[]): string[] {
  return [...new Set(texts)].filter(Boolean);
}

function spell(template: Template): string {
  return template.map((part) => (typeof part === 'string' ? part : part.text)).join('');
}

export function textOfPassage({ title, body, keywords }: Passage): string {
  return [title, body, keywords].filter(Boolean).join('\n');
}

/** The passage in parts that are embedded one by one. Each bears the title, and ends at a break where there is one. */
export function chunksOf(passage: Passage): string[] {
  const part = new RegExp(
    `\\S.{0,${MAX_CHUNK_LENGTH}}(?=\\n\\s*\\n|$)|\\S.{0,${MAX_CHUNK_LENGTH}}(?=\\s)|\\S.{0,${MAX_CHUNK_LENGTH}}`,
    'gsu',
  );
  return (passage.body.match(part) ?? ['']).map((body) => textOfPassage({ ...passage, body }));
}
