import { shortened } from '../text.js';
import type { Readme, Snippet } from './facts.js';
import { readProse, sectionsUnder, textOfBlock, type Prose } from './prose.js';

const ABOUT = /^(about|overview|introduction|description|what)/i;
const INSTALL = /^(install|set ?-?up|build)/i;
const RUN = /^(run|getting started|get started|quick ?start|start|try)/i;
const EXAMPLES = /^(usage|examples?|how to use)/i;
const MOST_SNIPPETS = 3;
const LONGEST_SNIPPET = 2000;

export function readReadme(path: string, content: string): Readme {
  const prose = readProse(path, content);
  const [before, first] = prose.sections;
  const title = first?.level === 1 ? first : undefined;
  const opening = [before, title, sectionsUnder(prose, ABOUT)[0]].flatMap((section) => section ?? []);
  const introduction = opening
    .flatMap(({ blocks }) => blocks.filter(({ kind }) => kind === 'paragraph' || kind === 'quote'))
    // What follows code explains that code, and not the project.
    .filter(({ followsCode }) => !followsCode)
    .map(textOfBlock)
    // One that ends in a colon leads to a list or to code, which is not taken along.
    .filter((text) => /\p{L}/u.test(text) && !text.endsWith(':'))
    .slice(0, 3)
    .map((text) => shortened(text, 1200));
  const run = snippetsUnder(prose, RUN);
  return {
    title: title?.heading ?? '',
    introduction,
    install: snippetsUnder(prose, INSTALL),
    run: run.length > 0 ? run : brief(opening.flatMap(({ snippets }) => snippets)).filter(isShell),
    examples: snippetsUnder(prose, EXAMPLES),
  };
}

const isShell = ({ language }: Snippet): boolean => /^(|sh|bash|shell|console|zsh)$/.test(language);

const brief = (snippets: readonly Snippet[]): Snippet[] =>
  snippets.filter(({ code }) => code !== '' && code.length <= LONGEST_SNIPPET).slice(0, MOST_SNIPPETS);

function snippetsUnder(prose: Prose, heading: RegExp): Snippet[] {
  // A title such as "Runner" or "Builder" is no section.
  const sections = prose.sections.filter(({ level }, index) => index > 1 || level > 1);
  return brief(sectionsUnder({ ...prose, sections }, heading).flatMap(({ snippets }) => snippets));
}
