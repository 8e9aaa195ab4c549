import type { Site } from '../checking/site.js';
import { expandDefinitions, type Surroundings } from '../definitions/expand.js';
import { enumValuesIn } from '../definitions/fields.js';
import { isError } from '../diagnostic.js';
import { Checker } from '../expression/check/checker.js';
import {
  type CheckedExpression,
  checkExpression,
  type Expression,
  type ExpressionProblem,
  parseExpression,
  printExpression,
  type Environment,
  type TypedNames,
  type ValueType,
} from '../expression/index.js';
import { pathEnd } from '../expression/operators/relationships.js';
import type { ItemQuote, Template } from '../program/program.js';
import { tableIn } from '../tables/concept.js';
import { itemQuoteOf } from './item-quote.js';
import { TRUE } from './trees.js';

/** An author's expression that has no errors. */
export interface Written {
  readonly tree: Expression;
  readonly checked: CheckedExpression;
  readonly unit?: string;
}

/** Checks the expressions of one concept, and reports their faults where they stand. */
export class Expressions {
  private readonly scope: Environment;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly expand: (tree: Expression) => Expression = (tree) => tree,
  ) {
    const { scope, concepts } = surroundings;
    this.scope = {
      ...scope,
      enumValues: (name) => enumValuesIn(concepts, name),
      tableNamed: (name) => tableIn(concepts, name),
    };
  }

  read(site: Site, text: string | undefined, expected: ValueType['kind'] = 'boolean'): Written | undefined {
    const parsed = text === undefined ? undefined : parse(site, text, 0);
    if (!parsed) return undefined;
    const canonical = printExpression(parsed);
    if (canonical !== text) site.notes.respellings.push({ path: site.path, text: canonical });
    const defined = expandDefinitions(parsed, this.surroundings);
    report(site, defined.problems, 0);
    if (defined.problems.length > 0) return undefined;
    const tree = this.expand(defined.tree);
    const { checked, problems } = checkExpression(tree, this.scope, expected);
    report(site, problems, 0);
    return problems.some(isError) ? undefined : { tree, checked, unit: defined.unit };
  }

  /** An expression that names a node. */
  node(site: Site, text: string): CheckedExpression | undefined {
    const written = this.read(site, text, 'text');
    if (!written) return undefined;
    const checker = new Checker();
    pathEnd(checker, { ...written.checked, syntax: written.tree });
    report(site, checker.problems, 0);
    return written.checked;
  }

  /** For a tree built here. Warnings about the author's parts of it were given when those were read. */
  condition(site: Site, tree: Expression, retyped?: TypedNames): CheckedExpression {
    const scope = retyped ? { ...this.scope, fields: { ...this.scope.fields, ...retyped } } : this.scope;
    const { checked, problems } = checkExpression(tree, scope, 'boolean');
    for (const { code, message } of problems.filter(isError)) site.error(code, message);
    return checked;
  }

  /** For a tree built from a field's constraints. A Pattern that is missing has been reported with the field. */
  constraint(site: Site, tree: Expression): CheckedExpression {
    const defined = expandDefinitions(tree, this.surroundings);
    return this.condition(site, defined.problems.length > 0 ? TRUE : defined.tree);
  }

  /** It may quote the items of the lists that `condition` ranges over. */
  template(site: Site, text: string, condition?: Expression): Template {
    const parts: Template[number][] = [];
    let offset = 0;
    for (const [index, part] of text.split(/\{\{([^{}]*)\}\}/).entries()) {
      const quoted = index % 2 === 1 ? this.quoted(site, part, offset, condition) : part;
      if (quoted) parts.push(quoted);
      offset += part.length + 2;
    }
    return parts;
  }

  private quoted(
    site: Site,
    text: string,
    offset: number,
    condition?: Expression,
  ): CheckedExpression | ItemQuote | undefined {
    const tree = parse(site, text, offset);
    if (!tree) return undefined;
    if (tree.kind !== 'path') {
      const message = 'Only a name or a path can stand between {{ and }}.';
      site.report({ severity: 'error', code: 'BAD_TEMPLATE', message, within: offset, length: text.length });
      return undefined;
    }
    const ofItem = condition && itemQuoteOf(tree, condition, this.scope);
    if (ofItem) {
      report(site, ofItem.problems, offset);
      return ofItem.quote;
    }
    const { checked, problems } = checkExpression(tree, this.scope);
    report(site, problems, offset);
    return checked;
  }
}

function parse(site: Site, text: string, offset: number): Expression | undefined {
  const parsed = parseExpression(text);
  if (parsed.ok) return parsed.expression;
  report(site, parsed.problems, offset);
  return undefined;
}

function report(site: Site, problems: readonly ExpressionProblem[], offset: number): void {
  for (const { span, ...problem } of problems) {
    site.report({ ...problem, within: offset + (span?.start ?? 0), length: span && span.end - span.start });
  }
}
