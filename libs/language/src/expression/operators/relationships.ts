import { GRAPH_NAME_RULE, isGraphName, isNode, NODE_RULE, nodeOf } from '../../relationships/names.js';
import { parsePath, PATH_ADVICE } from '../../relationships/path.js';
import { shown, type Checker } from '../check/checker.js';
import { constant, INVALID, isPath, textLiteral, viewed, type Operand } from '../check/operand.js';
import type { FactTerm, Term } from '../checked.js';
import { BOOLEAN, KIND_NAMES, TEXT } from '../values/typed.js';
import { apply, condition, type LanguageFunction, type Primitive } from './operator.js';

/** Marks a fact that is worked out before the engine, so that no operator takes it for a path of the author's. */
export const resolved: Primitive = { name: 'resolved', closure: (fact) => fact, rego: 'resolved(a) := a' };

export const node: LanguageFunction = {
  parameters: ["'type'", 'id'],
  check: (checker, type, id) => {
    const nodeType = textLiteral(type);
    if (nodeType === undefined || !isGraphName(nodeType)) {
      const advice = `Write it in quotes, with ${GRAPH_NAME_RULE}.`;
      return checker.error(type.syntax, 'INVALID_NODE', `${shown(type)} is not the type of a node.`, advice);
    }
    if (id.term === INVALID.term) return INVALID;
    if (!isPath(id)) {
      const written = nodeOf(nodeType, id.term.kind === 'number' ? Number(id.term.digits) : textLiteral(id));
      if (written !== undefined) return { term: constant(written), type: TEXT };
      const advice = 'An id is a name, a path, quoted text or a whole number.';
      return checker.error(id.syntax, 'INVALID_NODE', `${shown(id)} is not the id of a node.`, advice);
    }
    if (['any', 'text', 'number'].includes(id.type.kind)) {
      return { term: apply(resolved, { ...id.term, view: 'node', nodeType }), type: TEXT };
    }
    const message = `An id is text or a whole number, but ${shown(id)} is ${KIND_NAMES[id.type.kind]}.`;
    return checker.error(id.syntax, 'TYPE_MISMATCH', message);
  },
  says: (type, id) => `the ${type.slice(1, -1)} ${id}`,
};

/** One end of a path: `node(..)`, or text that spells a node. */
export function pathEnd(checker: Checker, operand: Operand): Term {
  const term = checker.expect(operand, 'text', "Write node('type', id).");
  if (term === INVALID.term) return term;
  if (term.kind === 'fact') return viewed(term, 'node');
  const [inner] = term.kind === 'apply' && term.primitive === resolved.name ? term.args : [];
  if (inner) return inner;
  if (isNode(textLiteral(operand) ?? '')) return term;
  const advice = `Write node('type', id), or ${NODE_RULE}.`;
  return checker.error(operand.syntax, 'INVALID_NODE', `${shown(operand)} is not a node.`, advice).term;
}

export const reaches: LanguageFunction = {
  parameters: ['from', "'path'", 'to'],
  check: (checker, start, path, goal) => {
    const [from, to] = [pathEnd(checker, start), pathEnd(checker, goal)];
    const text = textLiteral(path);
    const parsed = text === undefined ? { fault: 'A path must be written out, in quotes.' } : parsePath(text);
    if ('fault' in parsed) return checker.error(path.syntax, 'INVALID_PATH', parsed.fault, PATH_ADVICE);

    const [root = 'context', other = root] = [from, to].flatMap((end) =>
      end.kind === 'fact' && typeof end.root === 'number' ? end.root : [],
    );
    if (root !== other) {
      const message = 'The two ends of reaches come from the items of two lists, which would look up every pair.';
      return checker.error(goal.syntax, 'UNSUPPORTED_PATH', message, 'Let only one list supply the ends.');
    }
    const reach = { from, via: parsed.via, to };
    const place = { root, segments: [], declared: false, inObject: false } as const;
    const fact: FactTerm = { kind: 'fact', ...place, view: 'value', type: BOOLEAN, reach };
    return condition(apply(resolved, fact));
  },
  says: (from, path, to) => `${from} reaches ${to} by ${path}`,
  denies: (from, path, to) => `${from} does not reach ${to} by ${path}`,
};
