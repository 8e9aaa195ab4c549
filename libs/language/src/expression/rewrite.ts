import type { Expression, Span } from './syntax.js';
import { chainOf } from './tree.js';

/** Long lists are joined in halves, to stay clear of the limit on nesting. */
export function joined(operator: 'and' | 'or', terms: readonly Expression[], none: Expression): Expression {
  if (terms.length <= 1) return terms[0] ?? none;
  const split = terms.length <= 4 ? terms.length - 1 : Math.ceil(terms.length / 2);
  const [left, right] = [joined(operator, terms.slice(0, split), none), joined(operator, terms.slice(split), none)];
  return { kind: 'binary', operator, left, right };
}

/** The node with other operands. `variable` is given for those in which the node binds one. */
export function mapChildren(tree: Expression, map: (child: Expression, variable?: string) => Expression): Expression {
  const each = (children: readonly Expression[]): Expression[] => children.map((child) => map(child));
  switch (tree.kind) {
    case 'list':
      return { ...tree, items: each(tree.items) };
    case 'unary':
      return { ...tree, operand: map(tree.operand) };
    case 'binary':
      if (tree.operator === 'and' || tree.operator === 'or')
        return { ...joined(tree.operator, each(chainOf(tree, tree.operator)), tree), span: tree.span };
      return { ...tree, left: map(tree.left), right: map(tree.right) };
    case 'quantifier':
      return { ...tree, list: map(tree.list), body: map(tree.body, tree.variable) };
    case 'aggregate': {
      const [where, body] = [tree.where, tree.body].map((child) => child && map(child, tree.variable));
      return { ...tree, list: map(tree.list), where, body };
    }
    case 'call':
      return { ...tree, args: each(tree.args) };
    default:
      return tree;
  }
}

/** A tree from another text, all of whose faults are to be reported at one place in this one. */
export function withSpan(tree: Expression, span: Span | undefined): Expression {
  return { ...mapChildren(tree, (child) => withSpan(child, span)), span };
}

/** The tree with other segments in each path that does not start at a quantifier's variable. */
export function mapFreePaths(
  tree: Expression,
  rewrite: (segments: readonly string[]) => readonly string[],
  bound: readonly string[] = [],
): Expression {
  if (tree.kind === 'path')
    return bound.includes(tree.segments[0] ?? '') ? tree : { ...tree, segments: rewrite(tree.segments) };
  // These name a field; they do not read one.
  if (tree.kind === 'call' && (tree.name === 'changed' || tree.name === 'changed_in')) return tree;
  return mapChildren(tree, (child, variable) =>
    mapFreePaths(child, rewrite, variable === undefined ? bound : [...bound, variable]),
  );
}
