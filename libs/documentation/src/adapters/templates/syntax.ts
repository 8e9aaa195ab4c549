import Handlebars from 'handlebars';

export type Program = ReturnType<typeof Handlebars.parse>;
export type Call = hbs.AST.MustacheStatement | hbs.AST.BlockStatement | hbs.AST.SubExpression;

const isPath = (node: { type: string }): node is hbs.AST.PathExpression => node.type === 'PathExpression';

/** What a mustache begins with. Handlebars takes a literal there for a name too. */
export function nameOf({ path }: { path: object }): string {
  return 'original' in path ? String(path.original) : '';
}

export const hasArguments = ({ params, hash }: Pick<Call, 'params'> & { hash?: object }): boolean =>
  params.length > 0 || hash !== undefined;

/** The first step of a path that starts in the current context, if the node is one. */
export function headOf(node: { type: string }): string | undefined {
  return isPath(node) && !node.data && node.depth === 0 ? node.parts[0] : undefined;
}

export function pathNode(name: string, loc: hbs.AST.SourceLocation): hbs.AST.PathExpression {
  return { type: 'PathExpression', data: false, depth: 0, parts: [name], original: name, loc };
}
