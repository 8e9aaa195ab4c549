import Handlebars from 'handlebars';
import { fenceAfter } from '../../domain/markdown/sections.js';
import { INLINE_HELPERS } from './helpers.js';
import { hasArguments, nameOf, pathNode, type Program } from './syntax.js';

/** Where in a document a value is to stand. Each place has its own way of keeping text as text. */
export type Place = 'text' | 'table' | 'code' | 'mermaid' | 'url';

/** No template can name this helper, since the checker knows no such one. */
export const EMIT = 'emit value';

/** Parses a template, and sends every `{{value}}` and `{{{value}}}` in it through the helper `EMIT`. */
export function withAutoEscape(content: string): Program {
  const program = Handlebars.parse(content);
  new AutoEscape().accept(program);
  return program;
}

/** Follows the template's own text, in order, to know the place of each value. */
class AutoEscape extends Handlebars.Visitor {
  private line = '';
  private fence = '';
  private isInDiagram = false;

  override ContentStatement({ value }: hbs.AST.ContentStatement): void {
    const lines = (this.line + value).split('\n');
    this.line = lines.pop() ?? '';
    for (const line of lines) {
      if (this.fence === '') this.isInDiagram = /^\s*[`~]+\s*mermaid/.test(line);
      this.fence = fenceAfter(line, this.fence);
    }
  }

  override MustacheStatement(mustache: hbs.AST.MustacheStatement): void {
    const { path, params, hash, loc } = mustache;
    const isCall = hasArguments(mustache) || INLINE_HELPERS.includes(nameOf(mustache));
    const call = { type: 'SubExpression', path, params, hash, loc };
    const value = isCall ? call : 'parts' in path ? path : pathNode(nameOf(mustache), loc);
    const place = { type: 'StringLiteral', value: this.place(), original: '', loc };
    Object.assign(mustache, { path: pathNode(EMIT, loc), params: [value, place], hash: undefined });
    this.line += 'x';
  }

  private place(): Place {
    if (this.fence !== '') return this.isInDiagram ? 'mermaid' : 'code';
    if ((this.line.match(/(?<!\\)`+/g) ?? []).length % 2 === 1) return 'code';
    if (/(\]\(|\]: |\b(href|src|action)=["']?)[^\s)"']*$|<$/i.test(this.line)) return 'url';
    return this.line.includes('|') ? 'table' : 'text';
  }
}
