import type { Workflow } from '#language';
import { groupedBy, oneLine, shortened, unique } from '../text.js';
import type { EntityView } from './model.js';

/** Diagrams as Mermaid text. Ids are made up here, and names appear only as escaped labels. */

export interface Link {
  readonly from: string;
  readonly to: string;
  readonly label: string;
}

/** More would be unreadable on a page, and would make the cost of layout grow faster than the model. */
const MOST_NODES = 12;
const MOST_LINKS = 24;
const MOST_STATES = 40;
const MOST_DETAILED_ENTITIES = 4;
const MOST_FIELDS = 14;

/** Anything but letters, digits and harmless marks becomes one of Mermaid's entity codes. */
export function mermaidText(text: string): string {
  const escape = (character: string): string => `#${character.codePointAt(0) ?? 0};`;
  return (
    shortened(oneLine(text), 60)
      .replace(/[^\p{L}\p{M}\p{N} _.,/…-]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, escape)
      // Mermaid takes "direction TB" for a statement, wherever on a line it stands.
      .replace(/(?<=direction) /gi, escape)
  );
}

/** Splits links into groups that each fit a page, keeping neighbours together. */
function paged<Kind extends Link>(links: readonly Kind[]): Kind[][] {
  const ends = links.flatMap((link) => [link.from, link.to].map((node) => ({ node, link })));
  const touching = groupedBy(ends, ({ node }) => node);
  const [reached, ordered] = [new Set<string>(), new Set<Kind>()];
  for (const { from } of links) {
    const queue = [from];
    for (const node of queue) {
      if (reached.has(node)) continue;
      reached.add(node);
      for (const { link } of touching.get(node) ?? []) {
        ordered.add(link);
        queue.push(link.from, link.to);
      }
    }
  }
  const pages: Kind[][] = [];
  for (const link of ordered) {
    const page = pages.at(-1);
    if (page && page.length < MOST_LINKS && nodesOf([...page, link]).length <= MOST_NODES) page.push(link);
    else pages.push([link]);
  }
  return pages;
}

const nodesOf = (links: readonly Link[]): string[] => unique(links.flatMap(({ from, to }) => [from, to]));

const diagram = (header: string, lines: readonly string[]): string => [header, ...lines].join('\n  ');

export function flowcharts(links: readonly Link[]): string[] {
  return paged(links).map((page) => {
    const nodes = nodesOf(page);
    const id = (name: string): string => `n${nodes.indexOf(name)}`;
    return diagram('flowchart LR', [
      ...nodes.map((name) => `${id(name)}["${mermaidText(name)}"]`),
      ...page.map(({ from, to, label }) => `${id(from)} -->${label && `|"${mermaidText(label)}"|`} ${id(to)}`),
    ]);
  });
}

export function stateDiagram({ initial, states, transitions }: Workflow): string {
  if (states.length > MOST_STATES || transitions.length > 3 * MOST_STATES) return '';
  const id = (state: string): string => `s${states.indexOf(state)}`;
  const finals = states.filter((state) => !transitions.some(({ from }) => from === state));
  return diagram('stateDiagram-v2', [
    'direction LR',
    ...states.map((state) => `state "${mermaidText(state)}" as ${id(state)}`),
    `[*] --> ${id(initial)}`,
    ...transitions.map(({ from, to }) => `${id(from)} --> ${id(to)}`),
    ...finals.map((state) => `${id(state)} --> [*]`),
  ]);
}

/** A small model is drawn whole. Of a larger one, only the entities that refer to each other are. */
export function entityDiagrams(entities: readonly EntityView[]): string[] {
  const links = entities.flatMap(({ name, fields }) =>
    fields.flatMap(({ target, name: label, required }) =>
      target ? [{ from: target, to: name, label, required }] : [],
    ),
  );
  const isSmall = entities.length <= MOST_DETAILED_ENTITIES && links.length <= MOST_LINKS;
  const detailed = new Map(isSmall ? entities.map(({ name, fields }) => [name, fields]) : []);
  return (isSmall && entities.length > 0 ? [links] : paged(links)).map((page) => {
    const nodes = unique([...nodesOf(page), ...detailed.keys()]);
    const id = (name: string): string => `e${nodes.indexOf(name)}`;
    return diagram('erDiagram', [
      ...nodes.flatMap((name) => entityBox(`${id(name)}["${mermaidText(name)}"]`, detailed.get(name) ?? [])),
      ...page.map(
        ({ from, to, label, required }) =>
          `${id(from)} ${required ? '||' : '|o'}--o{ ${id(to)} : "${mermaidText(label)}"`,
      ),
    ]);
  });
}

function entityBox(head: string, fields: EntityView['fields']): string[] {
  // Mermaid cannot quote an attribute, and reserves PK, FK and UK. The table beside the diagram has every field.
  const rows = fields
    .filter(({ name }) => /^(?!(pk|fk|uk)$)[a-z_]\w*$/i.test(name))
    .slice(0, MOST_FIELDS)
    .map(({ name, type }) => `  ${type === 'fk' ? 'reference' : type} ${name}`);
  return rows.length > 0 ? [`${head} {`, ...rows, '}'] : [head];
}
