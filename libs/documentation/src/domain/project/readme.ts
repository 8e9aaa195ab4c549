import { shortened } from '../text.js';
import type { Passage, Readme, Snippet } from './facts.js';
import type { ProjectFiles } from './project-files.js';
import { readProse, textOfBlock, titleOf, type Block, type Section } from './prose.js';

type Purpose = 'install' | 'run' | 'examples';

const ABOUT = /^(about|overview|intro|description|summary|tl;?dr|what is|what it|what's th)/i;
const GENERIC_TITLE = /^(about|overview|introduction|description|readme|examples?|usage|getting started)$/i;
const FEATURES = /\b(features|highlights)\b/i;
const PURPOSES: readonly (readonly [Purpose, RegExp])[] = [
  ['install', /^((manual|local|project|initial|development|how to) )?(install|set(ting)? ?-?up|build(ing)?\b)/i],
  ['run', /^(how to )?(run(ning)?|get(ting)? started|quick ?-?start|start(ing)?|try|commands|(local )?development)\b/i],
  ['examples', /^((basic |example )?usage|examples?|how to use)\b/i],
];
const OTHER_TOPIC = /\b(contents|licen[cs]e|requirements|prerequisites|contribut\w+|sponsors?|api|tests?)\b/i;
const ABOUT_CHECKS = /\b(tests?|testing|lint\w*|status)\b/i;
const MOST_HIGHLIGHTS = 8;
/** Steps are given whole or not at all, since half of them would mislead. */
const LONGEST_STEPS = 30_000;

export function readReadme(files: ProjectFiles, path: string): Readme {
  const { sections } = readProse(path, files.text(path));
  const [, first] = sections;
  const title = first?.level === 1 ? first : undefined;
  // Some set their title as a lesser heading.
  const isTitled = title ?? (first && !isTopical(first) && openingOf(sections[0]?.blocks).length === 0);
  const opening = sections.slice(0, isTitled ? 2 : 1);
  const body = sections.slice(opening.length);
  const about = [...opening, ...body.filter((section) => ABOUT.test(titleOf(section))).slice(0, 2)];
  const introduction = about
    .flatMap(({ blocks }) => openingOf(blocks))
    .map((text) => shortened(text, 1200))
    .slice(0, 3);

  const purposes = purposesOf(body);
  const stepsFor = (purpose: Purpose): Snippet[] => {
    const chosen = body.filter((section) => purposes.get(section) === purpose);
    const snippets = snippetsOf(chosen);
    if (JSON.stringify(snippets).length <= LONGEST_STEPS) return snippets;
    files.omit('project', `"${chosen[0]?.heading ?? ''}" in ${path} is too long to repeat. Read it there.`);
    return [];
  };
  const run = stepsFor('run');
  const listing = [...body.filter(({ heading }) => FEATURES.test(heading)), ...opening];
  return {
    path,
    title: title && !GENERIC_TITLE.test(title.heading) ? title.heading : '',
    introduction,
    highlights: introduction.length > 0 ? [] : highlightsIn(listing),
    install: stepsFor('install'),
    run: run.length > 0 ? run : opening.flatMap(({ snippets }) => snippets).filter(isShell),
    examples: stepsFor('examples'),
  };
}

const isTopical = (section: Section): boolean =>
  [ABOUT, FEATURES, OTHER_TOPIC, ...PURPOSES.map(([, heading]) => heading)].some((one) => one.test(titleOf(section)));

/** The paragraphs before any code. What follows code explains that code, and not the project. */
function openingOf(blocks: readonly Block[] = []): string[] {
  return blocks
    .filter(({ kind }) => kind === 'paragraph' || kind === 'quote')
    .filter(({ snippetsBefore, isNavigation }) => snippetsBefore === 0 && !isNavigation)
    .map((block) => withoutLead(textOfBlock(block)))
    .filter((text) => /\p{L}/u.test(text));
}

/** A sentence that ends in a colon leads to a list or to code, which is not taken along. */
const withoutLead = (text: string): string => (text.endsWith(':') ? text.slice(0, text.lastIndexOf('. ') + 1) : text);

function highlightsIn(sections: readonly Section[]): string[] {
  const lists = sections.map(({ blocks }) =>
    blocks.filter(({ kind, isNavigation }) => kind === 'item' && !isNavigation),
  );
  const items = (lists.find((list) => list.length > 0) ?? []).filter(({ depth }) => depth <= 1);
  const rest = items.length - MOST_HIGHLIGHTS;
  return [...items.slice(0, MOST_HIGHLIGHTS).map(textOfBlock), ...(rest > 0 ? [`and ${rest} more in the README`] : [])];
}

const isShell = ({ language, code }: Snippet): boolean =>
  code !== '' && /^(|sh|bash|shell|console|zsh)$/.test(language);

/** A subsection serves the purpose of its parent, so that steps stay together and in their order. */
function purposesOf(sections: readonly Section[]): Map<Section, Purpose | undefined> {
  const purposes = new Map<Section, Purpose | undefined>();
  let parent: Section | undefined;
  for (const section of sections) {
    if (parent && section.level <= parent.level) parent = undefined;
    const title = titleOf(section);
    const own = ABOUT_CHECKS.test(title) ? undefined : PURPOSES.find(([, heading]) => heading.test(title))?.[0];
    purposes.set(section, parent ? purposes.get(parent) : own);
    if (own) parent ??= section;
  }
  return purposes;
}

/** The code of these sections, with the text between it: a step may be a sentence, such as "Copy .env.example". */
function snippetsOf(sections: readonly Section[]): Snippet[] {
  const snippets: Snippet[] = [];
  let pending: Passage[] = [];
  for (const [index, { heading, blocks, snippets: codes }] of sections.entries()) {
    const passagesBefore = (position: number): Passage[] =>
      blocks
        .filter(({ snippetsBefore }) => snippetsBefore === position)
        .map(({ kind, withUrls, number }) =>
          number === undefined
            ? { text: withUrls, isItem: kind === 'item' || kind === 'row' }
            : { text: `Step ${number}. ${withUrls}` },
        );
    const isEmpty = blocks.length + codes.length === 0;
    if (index > 0 && !isEmpty) pending.push({ text: heading, isHeading: true });
    for (const [position, snippet] of codes.entries()) {
      const before = [...pending, ...passagesBefore(position)];
      const caption = snippet.caption && (before.pop()?.text ?? '');
      snippets.push({ ...snippet, caption, before });
      pending = [];
    }
    pending.push(...passagesBefore(codes.length));
  }
  const last = snippets.pop();
  return last ? [...snippets, { ...last, after: pending }] : [];
}
