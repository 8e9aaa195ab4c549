import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import type { Outline } from '#contracts';
import { FUNCTIONS, printExpression } from '#language';
import { readDocuments } from '../rule-form/yaml-edit.js';
import { keysAt, wordsAt } from './format-words.js';
import { namesOf, pathText, valueNamesIn, type Name } from './vocabulary.js';

const EXPRESSION_KEYS = [
  'when',
  'require',
  'condition',
  'expression',
  'source',
  'required_when',
  'visible_when',
  'references',
];
const OPERATOR_WORDS = [
  ...['and', 'or', 'not', 'in', 'is null', 'is not null', 'true', 'false', 'forall', 'exists', 'where'],
  ...['contains', 'startswith', 'endswith', 'matches', 'before', 'after', 'has_role'],
];
const NAME_SO_FAR = /[\p{ID_Continue}.]*$/u;
const KEY = /^([ -]*)([\w.[\]-]+):(?: |$)/;

export function completeDraft(context: CompletionContext, outlines: readonly Outline[]): CompletionResult | null {
  const text = context.state.doc.toString();
  const before = text.slice(0, context.pos);
  const { typed, options } = suggestionsAfter(before, text, outlines);
  const isInvited = context.explicit || typed !== '' || /(\{\{|[=[,] ?')$/.test(before);
  return isInvited && options.length > 0
    ? { from: context.pos - typed.length, options, validFor: /^[\p{ID_Continue}.]*$/u }
    : null;
}

/** What may stand at the end of `before`, which is the beginning of `text`. */
export function suggestionsAfter(
  before: string,
  text: string,
  outlines: readonly Outline[],
): { typed: string; options: Completion[] } {
  const line = before.slice(before.lastIndexOf('\n') + 1);
  const typed = NAME_SO_FAR.exec(line)?.[0] ?? '';
  const parents = parentKeys(before);
  const inFlow = [...line.matchAll(/[{,] *(\w+): /g)].at(-1)?.[1];
  const key = inFlow ?? KEY.exec(line)?.[2];
  const path = key === undefined ? parents : [...parents, key];
  const [, head = '', entity = ''] =
    [...before.matchAll(/^(entity|governs): *["']?(.*?)["']? *(?:#.*)?$/gm)].at(-1) ?? [];
  const outline = outlines.find(({ name }) => name === entity);
  const plain = (labels: readonly string[] = []) => ({ typed, options: labels.map((label) => ({ label })) });
  if (/(^|\s)#/.test(line)) return plain();

  const isQuote = /\{\{[^}]*$/.test(line);
  const last = path.at(-1) ?? '';
  if (outline && (isQuote || EXPRESSION_KEYS.includes(last) || path.at(-2) === 'values')) {
    const names = namesOf(outline, valueNamesIn(readDocuments(text) ?? [], entity)).filter(
      ({ text: name }) => !name.startsWith('count('),
    );
    const nearby = isQuote ? before.slice(before.lastIndexOf('id:') + 1) : line;
    const options = [...names.map(nameOption), ...itemOptions(nearby, outline)];
    return optionsOfCompared(line, names) ?? { typed, options: isQuote ? options : [...options, ...LANGUAGE] };
  }
  if (key === undefined) {
    if (parents.slice(-2).join('.') === 'governance.fields' || (head === 'governs' && parents.join() === 'fields'))
      return plain([...(outline?.fields ?? []), ...(outline?.members ?? [])].map(({ name }) => name));
    return {
      typed,
      options: keysAt(head, parents).map(({ key: label, info }) => ({ label, info, apply: `${label}: ` })),
    };
  }
  return plain((outline && namesUnder(key, outline)) ?? wordsAt(head, path));
}

/** The keys that hold the last line, outermost first. By indentation, since a line being typed is seldom valid YAML. */
function parentKeys(before: string): string[] {
  const [line = '', ...earlier] = before.split('\n').reverse();
  let depth = /^[ -]*/.exec(line)?.[0].length ?? 0;
  const keys: string[] = [];
  for (const above of earlier) {
    const [, indent = '', key] = KEY.exec(above) ?? [];
    if (key === undefined || indent.length >= depth) continue;
    keys.unshift(key);
    depth = indent.length;
  }
  return keys;
}

const nameOption = ({ text, kind, group }: Name): Completion => ({
  label: text,
  detail: kind === 'any' ? undefined : kind,
  boost: group === 'Before the change' ? 0 : 2,
});

/** `l.price`, once `l in lines` has been written. */
function itemOptions(text: string, { members = [] }: Outline): Completion[] {
  return [...text.matchAll(/(\p{ID_Continue}+) in ([\p{ID_Continue}.]+)/gu)].flatMap(([, variable = '', list = '']) =>
    members
      .filter(({ name }) => name.startsWith(`${list}[].`) && !name.slice(list.length + 2).includes('[]'))
      .map(({ path, kind }) => ({
        label: pathText([variable, ...path.slice(list.split('.').length)]),
        detail: kind,
        boost: 3,
      })),
  );
}

/** Inside the quotes of `status == '…` or `status in ['a', '…`. */
function optionsOfCompared(line: string, names: readonly Name[]): { typed: string; options: Completion[] } | undefined {
  const [, subject, typed] =
    /([\p{ID_Continue}.]+) *(?:[!=]?=|(?:not )?in *\[(?:'[^']*', *)*) *'([^']*)$/u.exec(line) ?? [];
  if (typed === undefined) return undefined;
  const options = names.find(({ text }) => text === subject)?.options ?? [];
  return {
    typed,
    options: options.map((value) => ({ label: value, apply: printExpression({ kind: 'literal', value }).slice(1) })),
  };
}

function namesUnder(key: string, { fields, workflow, actions, forms }: Outline): readonly string[] | undefined {
  if (['field', 'evidence', 'separation_of_duties'].includes(key)) return fields.map(({ name }) => name);
  if (['from', 'to', 'editable_in', 'required_in'].includes(key)) return workflow?.states;
  if (key === 'form') return forms.map(({ name }) => name);
  return key === 'actions' ? actions : undefined;
}

const LANGUAGE: readonly Completion[] = [
  ...Object.entries(FUNCTIONS).map(([label, { parameters }]) => ({
    label,
    detail: `(${parameters.join(', ')})`,
    apply: `${label}(`,
  })),
  ...[...OPERATOR_WORDS, 'now', 'action', 'actor.roles'].map((label) => ({ label })),
];
