import Handlebars, { type HelperOptions, type TemplateDelegate } from 'handlebars';
import type { GenerationOptions } from '#contracts';
import { messageOf } from '#skeleton/runtime';
import { textsAt } from '../../domain/loose.js';
import { escapeText, insideCode, linkTarget } from '../../domain/markdown/escape.js';
import { CONTENTS_MARK } from '../../domain/markdown/sections.js';
import { GenerationFailure } from '../../domain/policies.js';
import { oneLine } from '../../domain/text.js';
import { mermaidText } from '../../domain/view/mermaid.js';
import { EMIT, withAutoEscape, type Place } from './auto-escape.js';
import { builtInPartials } from './built-in.js';
import { HELPERS, Markup } from './helpers.js';

const MOST_MIB = 16;
const MOST_CHARACTERS = MOST_MIB * 2 ** 20;
const MOST_ROUNDS = 5_000_000;

const IN_MARKDOWN: Record<Place, (text: string) => string> = {
  text: escapeText,
  table: escapeText,
  code: insideCode,
  mermaid: mermaidText,
  url: linkTarget,
};

/** A list is written with commas. Anything else that is not text or a number is written as nothing. */
const plain = (value: unknown): string => textsAt(value).join(', ');

function emitMarkdown(value: unknown, place: Place): string {
  if (!(value instanceof Markup)) return IN_MARKDOWN[place](plain(value));
  return place === 'text' || place === 'table'
    ? value.write(place === 'table')
    : IN_MARKDOWN[place](value.write(false));
}

function emitHtml(toHtml: (markdown: string) => string): typeof emitMarkdown {
  return (value, place) =>
    value instanceof Markup && place !== 'url'
      ? toHtml(value.write(false).replace(CONTENTS_MARK, '')).replace(/^<p>(.*)<\/p>\n$/, '$1')
      : Handlebars.escapeExpression(place === 'url' ? linkTarget(plain(value)) : plain(value));
}

export interface TemplateInput {
  readonly values: object;
  readonly options: GenerationOptions;
  /** Given for a template that is HTML itself: turns what helpers write into HTML. */
  readonly toHtml?: ((markdown: string) => string) | undefined;
}

/** Runs a checked template. It sees plain data only: no prototype, no function, nothing outside `values`. */
export function fill(content: string, { values, options, toHtml }: TemplateInput): string {
  const engine = Handlebars.create();
  const compile = (source: string): TemplateDelegate => engine.compile(withAutoEscape(source), { noEscape: true });

  engine.unregisterHelper('log');
  for (const [name, helper] of Object.entries(HELPERS)) {
    engine.registerHelper(name, (...given: unknown[]) => helper(options, ...given.slice(0, -1)));
  }
  engine.registerHelper(EMIT, toHtml ? emitHtml(toHtml) : emitMarkdown);
  boundLoops(engine);
  for (const [name, source] of builtInPartials()) {
    // Partials are Markdown, whatever the template is.
    const inHtml = toHtml && ((context: object) => toHtml(fill(source, { values: context, options })));
    engine.registerPartial(name, inHtml ?? compile(source));
  }

  try {
    return bounded(
      compile(content)(values, { allowProtoPropertiesByDefault: false, allowProtoMethodsByDefault: false }),
    );
  } catch (error) {
    if (error instanceof RangeError) throw tooLong();
    throw error instanceof GenerationFailure
      ? error
      : new GenerationFailure('TEMPLATE_ERROR', oneLine(messageOf(error)));
  }
}

const tooLong = (): Error =>
  new GenerationFailure('OUTPUT_LIMIT', `The template wrote more than the limit of ${MOST_MIB} MiB.`);

function bounded(output: string): string {
  if (output.length > MOST_CHARACTERS) throw tooLong();
  return output;
}

/** Loops are the only way in which a template can multiply its work, so they are where it is counted. */
function boundLoops(engine: typeof Handlebars): void {
  const { each } = engine.helpers;
  let rounds = 0;
  engine.registerHelper('each', function (this: unknown, list: unknown, block: HelperOptions): unknown {
    let written = 0;
    const fn: TemplateDelegate = (item, runtime) => {
      if (++rounds > MOST_ROUNDS) {
        throw new GenerationFailure('STEP_LIMIT', `The template's loops ran past the limit of ${MOST_ROUNDS} rounds.`);
      }
      const output = block.fn(item, runtime);
      if ((written += output.length) > MOST_CHARACTERS) throw tooLong();
      return output;
    };
    return each?.call(this, list, { ...block, fn });
  });
}
