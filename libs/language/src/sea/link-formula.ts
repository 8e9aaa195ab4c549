import { type Expression, parseExpression } from '../expression/index.js';
import { mapChildren } from '../expression/rewrite.js';
import { operandsOf } from '../expression/tree.js';
import { binary, call, literal, path } from '../lowering/trees.js';
import type { ConceptType } from '../model/concept.js';
import type { FileScope } from './file-scope.js';
import { ENTITY_NAME, ROLE_NAME } from './shorthand.js';
import type { SeaSymbol } from './symbols.js';
import type { Formula, Word } from './syntax.js';

/** Text without these is the name of a Pattern. Taken for a pattern itself, a misspelt name would pass unnoticed. */
const PATTERN_SYNTAX = /[\^$*+?()[\]{}|\\@/:]/;

/** The expression with the stored names of the Patterns, Metrics, Entities and Roles that it mentions. */
export function linkFormula(
  { tree, offset }: Formula,
  scope: FileScope,
  { namespace, storedName }: SeaSymbol,
): Expression {
  const wordOf = (node: Expression | undefined): Word | undefined =>
    node?.kind === 'literal' && typeof node.value === 'string'
      ? { text: node.value, offset: node.span?.start ?? offset }
      : undefined;
  const stored = (name: Word, type: ConceptType): Expression => literal(scope.resolve(name, [type], namespace));
  // Actors hold roles by their plain names, whatever the file calls them.
  const role = (name: Word): Expression => literal(scope.find(name, ['Role'], namespace)?.name ?? name.text);

  const linked = (node: Expression, bound: readonly string[]): Expression | undefined => {
    if (node.kind === 'path') {
      const name = { text: node.segments.join('.'), offset: node.span?.start ?? offset };
      const metric = bound.includes(node.segments[0] ?? '') ? undefined : scope.find(name, ['Metric'], namespace);
      // In its own expression, a Metric's name is that of a value in the data.
      return metric && metric.storedName !== storedName ? call('metric', literal(metric.storedName)) : undefined;
    }
    const name = wordOf(node.kind === 'binary' ? node.right : node.kind === 'call' ? node.args[0] : undefined);
    if (!name) return undefined;
    const called = node.kind === 'call' ? node.name : undefined;
    if (called === ENTITY_NAME) return stored(name, 'Entity');
    if (called === ROLE_NAME) return binary(path('actor'), 'has_role', role(name));
    if (called === 'metric') return call('metric', stored(name, 'Metric'), ...operandsOf(node).slice(1));
    if (node.kind !== 'binary') return undefined;
    if (node.operator === 'has_role') return { ...node, left: link(node.left, bound), right: role(name) };
    if (node.operator !== 'matches' || (PATTERN_SYNTAX.test(name.text) && !scope.find(name, ['Pattern'], namespace)))
      return undefined;
    return {
      ...node,
      left: link(node.left, bound),
      right: { ...call('pattern', stored(name, 'Pattern')), span: node.right.span },
    };
  };
  const link = (node: Expression, bound: readonly string[]): Expression => ({
    ...(linked(node, bound) ??
      mapChildren(node, (child, variable) => link(child, variable === undefined ? bound : [...bound, variable]))),
    span: node.span,
  });
  return link(tree, []);
}

/** Where in the file the part stands that starts at `offset` in the printed text of `tree`. */
export function sourceOffset(tree: Expression, printed: string, offset: number): number | undefined {
  const parsed = parseExpression(printed);
  let found = tree.span?.start;
  let [source, node] = [tree, parsed.ok ? parsed.expression : undefined];
  while (node) {
    const index = operandsOf(node).findIndex(({ span }) => span && span.start <= offset && offset < span.end);
    const part = operandsOf(source)[index];
    if (!part) break;
    [source, node] = [part, operandsOf(node)[index]];
    found = part.span?.start ?? found;
  }
  return found;
}
