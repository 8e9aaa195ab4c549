import { posix } from 'node:path';
import { isIndexOrTemplate, sourceFolderKindOf, stemOf, type SourceKind } from '#contracts';
import { entriesAt, textAt, textsAt } from '../loose.js';
import { capitalised, oneLine, shortened, unique } from '../text.js';
import type { Source } from './facts.js';
import { readProse, sectionsUnder, textOfBlock, type Block, type Prose, type Section } from './prose.js';
import { idsIn, kindNamed, leadingId } from './source-ids.js';

const FIELD = /^(status|date|deciders|decision.makers|authors?|owners?|tags|technical story|last updated|version)\s*:/i;
const LONGEST_EXCERPT = 700;

/** Undefined if the file is no ADR, PRD or SDS. */
export function readSource(path: string, content: string): Source | undefined {
  if (isIndexOrTemplate(path)) return undefined;
  const prose = readProse(path, content);
  const heading = textAt(prose.frontMatter, 'title') || (prose.sections[1]?.heading ?? '');
  const id = identify(path, textAt(prose.frontMatter, 'id'), heading);
  const kind = kindNamed(id?.slice(0, 3) ?? '');
  if (id === undefined || kind === undefined) return undefined;

  const opening = prose.sections.filter(({ heading }) => !/^(status|date)$/i.test(heading));
  const under = (pattern: RegExp): string => firstExcerpt(sectionsUnder(prose, pattern));
  const gist = under(kind === 'ADR' ? /^(decision( outcome)?|outcome|resolution)$/i : /^(summary|overview|purpose)/i);
  const context = under(/^(context|problem|background|motivation)/i);
  const summary = gist || firstExcerpt(opening);
  return {
    ...{ id, kind, path, summary },
    title: shortened(titleOf(heading) || capitalised(titleOf(stemOf(path)).replace(/[-_]+/g, ' ')) || id, 200),
    status: capitalised(shortened(fieldOf(prose, 'status'), 120)).replace(/\.$/, ''),
    date: /\d{4}-\d\d-\d\d/.exec(fieldOf(prose, 'date'))?.[0] ?? '',
    context: context === summary ? '' : context,
    consequences: under(/^(positive )?consequences/i),
    references: referencesIn(path, prose),
  };
}

/** What the document calls itself comes first, then its file name, then its folder. */
function identify(path: string, declared: string, heading: string): string | undefined {
  const stem = stemOf(path);
  const folderKind = sourceFolderKindOf(path);
  const isDated = /^([a-z]{3}[-_])?\d{4}-?\d\d-?\d\d[-_]/i.test(stem);
  const own = leadingId(declared) ?? (isDated ? undefined : leadingId(stem)) ?? leadingId(heading);
  if (own) return own.id;
  const kind: SourceKind | undefined = kindNamed(/^[a-z]{3}(?=$|[-_.])/i.exec(stem)?.[0] ?? '') ?? folderKind;
  if (kind === undefined) return undefined;
  const number = isDated ? undefined : /^\d+(?=$|[-_. ])/.exec(stem)?.[0];
  return [kind, number ?? stem.replace(new RegExp(`^${kind}($|[-_.])`, 'i'), '')].filter(Boolean).join('-');
}

function titleOf(heading: string): string {
  const text = oneLine(heading);
  return leadingId(text)?.rest ?? text.replace(/^(\d+[.:)] |\d{3,}[-_: ]+(\d\d-\d\d-)?|(ADR|PRD|SDS)\s*[:–—-]\s*)/, '');
}

/** From the front matter, a line such as "Status: accepted", or a section of that name. */
function fieldOf(prose: Prose, name: string): string {
  const label = new RegExp(`^${name}\\s*:+\\s*(.+)`, 'i');
  const lines = prose.sections
    .slice(0, 3)
    .flatMap(({ heading, blocks }) => [heading, ...blocks.flatMap((b) => b.lines)]);
  const declared = entriesAt(prose.frontMatter).find(([key]) => key.toLowerCase() === name)?.[1];
  const [block] = sectionsUnder(prose, new RegExp(`^${name}$`, 'i'))[0]?.blocks ?? [];
  return oneLine(
    textAt(declared) || (lines.map((line) => label.exec(line)?.[1]).find(Boolean) ?? block?.lines[0] ?? ''),
  );
}

const firstExcerpt = (sections: readonly Section[]): string =>
  excerpt(sections.find(({ blocks }) => excerpt(blocks) !== '')?.blocks ?? []);

function excerpt(blocks: readonly Block[]): string {
  const parts = blocks
    .filter(({ kind }) => kind !== 'row')
    .map(({ kind, lines }) => ({ kind, text: textOfBlock({ lines: lines.filter((line) => !FIELD.test(line)) }) }))
    .filter(({ text }) => text !== '')
    .map(({ kind, text }) => (kind === 'item' && !/[.:;!?]$/.test(text) ? `${text}.` : text));
  return shortened(parts.join(' '), LONGEST_EXCERPT);
}

function referencesIn(path: string, { frontMatter, sections, links }: Prose): string[] {
  const declared = entriesAt(frontMatter).flatMap(([, value]) => textsAt(value));
  const text = sections.flatMap(({ heading, blocks }) => [heading, ...blocks.flatMap(({ lines }) => lines)]);
  const files = links
    .filter((href) => !/^([a-z][\w+.-]*:|\/\/|#)/i.test(href))
    .map((href) => decoded(href.replace(/[#?].*/, '')))
    .map((target) => (target.startsWith('/') ? target.slice(1) : posix.join(posix.dirname(path), target)))
    .filter(isSourcePath);
  return unique([...idsIn([...declared, ...text].join('\n')), ...files]);
}

function isSourcePath(path: string): boolean {
  const isRecord = sourceFolderKindOf(path) !== undefined || leadingId(stemOf(path)) !== undefined;
  return isRecord && /\.(md|markdown|mdx|rst|adoc)$/i.test(path) && !isIndexOrTemplate(path);
}

function decoded(href: string): string {
  try {
    return decodeURIComponent(href);
  } catch {
    return href;
  }
}
