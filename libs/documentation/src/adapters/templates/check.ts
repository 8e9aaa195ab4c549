import Handlebars from 'handlebars';
import { Refusal, type RefusalDetail, type TemplateRegistration } from '#contracts';
import { isHtmlTemplate } from '../../domain/template.js';
import { oneLine, unique } from '../../domain/text.js';
import { VIEW_NAMES } from '../../domain/view/view.js';
import { builtInPartials } from './built-in.js';
import { BLOCK_HELPERS, INLINE_HELPERS } from './helpers.js';
import { sectionFinder } from './required-sections.js';
import { hasArguments, headOf, nameOf, type Call, type Program } from './syntax.js';

interface Fault extends RefusalDetail {
  readonly line?: number;
}

const MOST_FAULTS = 50;
const RULES = ['requiredSections', 'requiredFields', 'forbiddenText'];
const READ_AS_MARKDOWN =
  'Its tags will be text, since a template for MARKDOWN or PDF is Markdown. To write HTML, support HTML alone.';
const isInView = (name: string): boolean => VIEW_NAMES.some((known) => known === name);

const faultAt = (line: number, code: string, message: string): Fault => ({
  ...{ field: 'content', code, line },
  message: `Line ${line}: ${message}`,
});

function refusal(faults: readonly Fault[]): Refusal {
  const summary = faults.slice(0, 3).map(({ message }) => message);
  const details = faults.slice(0, MOST_FAULTS);
  return new Refusal('VALIDATION_ERROR', `The template is not valid. ${summary.join(' ')}`, { details });
}

/** Refuses what cannot work, and gives warnings about what probably will not. */
export function checkTemplate({ content, schema, supportedFormats }: TemplateRegistration): string[] {
  const checker = new Checker();
  checker.accept(parse(content));
  const { faults, warnings } = checker;
  const writes = sectionFinder(content);
  for (const section of schema.requiredSections.filter((one) => writes(one) === 'never')) {
    const message = `POL-DOC-002: No heading writes the required section "${section}". Add one, such as "## ${section}".`;
    faults.push({ field: 'schema.requiredSections', code: 'POL-DOC-002', message });
  }
  if (faults.length > 0) throw refusal(faults);

  return unique([
    ...warnings,
    ...(/^\s*<(!doctype|html|h[1-6])\b/i.test(content) && !isHtmlTemplate({ content, supportedFormats })
      ? [READ_AS_MARKDOWN]
      : []),
    ...schema.requiredSections
      .filter((section) => writes(section) === 'perhaps')
      .map(
        (section) => `No heading spells out the required section "${section}". Without it, jobs fail with POL-DOC-002.`,
      ),
    ...(schema.requiredFields ?? [])
      .filter((field) => !isInView(field.split('.')[0] ?? ''))
      .map((field) => `The required field "${field}" is not in the context, so jobs will fail with POL-DOC-002.`),
    ...Object.keys(schema)
      .filter((key) => !RULES.includes(key))
      .map((key) => `schema.${key} is stored, but not enforced. The rules are ${RULES.join(', ')}.`),
  ]).slice(0, MOST_FAULTS);
}

function parse(content: string): Program {
  try {
    return Handlebars.parse(content);
  } catch (error) {
    if (error instanceof RangeError) throw refusal([faultAt(1, 'TOO_DEEP', 'Blocks are nested too deeply.')]);
    const message = error instanceof Error ? error.message : '';
    const line = Number(/(?:on line | - )(\d+)/.exec(message)?.[1] ?? 1);
    const unclosed = message.endsWith("got 'EOF'") ? unclosedBlock(content) : undefined;
    const found = /got '(\w+)'$/.exec(message)?.[1];
    const near = oneLine(message.split('\n')[1] ?? '');
    const cause = near
      ? `Unexpected ${found === 'EOF' ? 'end' : 'text'} near "${near}".`
      : `${message.replace(/ - [\d:]+$/, '')}.`;
    throw refusal([unclosed ?? faultAt(line, 'SYNTAX', cause)]);
  }
}

/** The parser only says that the text ended too soon. The author needs to know where the block began. */
function unclosedBlock(content: string): Fault | undefined {
  const open: RegExpExecArray[] = [];
  for (const tag of content.matchAll(/\{\{~?([#/])\s*([^\s}]+)/g)) {
    if (tag[1] === '#') open.push(tag);
    else open.pop();
  }
  const last = open.at(-1);
  const line = content.slice(0, last?.index).split('\n').length;
  return last && faultAt(line, 'SYNTAX', `{{#${last[2] ?? ''}}} is never closed.`);
}

class Checker extends Handlebars.Visitor {
  readonly faults: Fault[] = [];
  readonly warnings: string[] = [];
  private readonly partials = [...builtInPartials().keys()];
  /** How many enclosing blocks have changed the context. Names are known only where none has. */
  private depth = 0;

  override BlockStatement(block: hbs.AST.BlockStatement): void {
    const name = nameOf(block);
    if (BLOCK_HELPERS.includes(name) && block.params.length !== 1)
      this.refuse(block, 'ARGUMENTS', `{{#${name}}} takes one value.`);
    else if (!BLOCK_HELPERS.includes(name) && (hasArguments(block) || INLINE_HELPERS.includes(name))) {
      this.refuse(block, 'UNKNOWN_HELPER', `There is no block "${name}". Use ${BLOCK_HELPERS.join(', ')}.`);
    }
    this.acceptArray(block.params);
    const shift = name === 'if' || name === 'unless' ? 0 : 1;
    this.depth += shift;
    this.accept(block.program);
    this.depth -= shift;
    this.accept(block.inverse);
  }

  override MustacheStatement(mustache: hbs.AST.MustacheStatement): void {
    if (hasArguments(mustache) || BLOCK_HELPERS.includes(nameOf(mustache))) this.checkCall(mustache);
    else if (!INLINE_HELPERS.includes(nameOf(mustache))) this.accept(mustache.path);
  }

  override SubExpression(call: hbs.AST.SubExpression): void {
    this.checkCall(call);
  }

  override PathExpression(path: hbs.AST.PathExpression): void {
    const head = headOf(path);
    if (this.depth > 0 || head === undefined || isInView(head)) return;
    this.warnings.push(`Line ${path.loc.start.line}: "${head}" is not in the context, and will be empty.`);
  }

  override PartialStatement(partial: hbs.AST.PartialStatement): void {
    if (this.partials.includes(nameOf({ path: partial.name }))) this.acceptArray(partial.params);
    else this.refuse(partial, 'UNKNOWN_PARTIAL', `There is no such partial. Choose from: ${this.partials.join(', ')}.`);
  }

  override PartialBlockStatement(block: hbs.AST.PartialBlockStatement): void {
    this.refuse(block, 'UNSUPPORTED', 'Partial blocks are not supported.');
  }

  override DecoratorBlock(block: hbs.AST.DecoratorBlock): void {
    this.refuse(block, 'UNSUPPORTED', 'Decorators and inline partials are not supported.');
  }

  override Decorator(decorator: hbs.AST.Decorator): void {
    this.refuse(decorator, 'UNSUPPORTED', 'Decorators are not supported.');
  }

  private checkCall(call: Call): void {
    if (INLINE_HELPERS.includes(nameOf(call))) this.acceptArray(call.params);
    else this.refuse(call, 'UNKNOWN_HELPER', `There is no helper "${nameOf(call)}". Use ${INLINE_HELPERS.join(', ')}.`);
  }

  private refuse({ loc }: hbs.AST.Node, code: string, message: string): void {
    this.faults.push(faultAt(loc.start.line, code, message));
  }
}
