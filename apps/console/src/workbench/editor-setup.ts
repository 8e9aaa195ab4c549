import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { lintKeymap, type Diagnostic as Mark } from '@codemirror/lint';
import { search, searchKeymap } from '@codemirror/search';
import type { Extension, Text } from '@codemirror/state';
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { Preview } from '#contracts';

export type Diagnostic = Preview['diagnostics'][number];
export type Place = Pick<Diagnostic, 'line' | 'column'>;

/** The classes of the console's other code, so that one style sheet colours both. */
const COLOURS = HighlightStyle.define([
  { tag: tags.comment, class: 'comment' },
  { tag: tags.string, class: 'quoted' },
  { tag: [tags.propertyName, tags.meta], class: 'keyword' },
]);

/** Tab is left alone, so that it leaves the editor as it does any other input. */
export const SETUP: Extension = [
  lineNumbers(),
  highlightActiveLine(),
  highlightSpecialChars(),
  history(),
  indentOnInput(),
  bracketMatching(),
  search({ top: true }),
  yaml(),
  syntaxHighlighting(COLOURS),
  keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ 'aria-label': 'YAML of the draft', tabindex: '0' }),
];

export function offsetOf(text: Text, { line, column }: Place): number {
  const { from, to } = text.line(Math.min(Math.max(line, 1), text.lines));
  return Math.min(from + Math.max(column - 1, 0), to);
}

/** One without a length marks the word that it points at, and one at the end of a line the last letter. */
export function markOf(text: Text, { severity, message, suggestion, length, ...place }: Diagnostic): Mark {
  const at = offsetOf(text, place);
  const line = text.lineAt(at);
  const from = Math.max(Math.min(at, line.to - 1), line.from);
  const rest = text.sliceString(from, line.to);
  const to = Math.min(from + Math.max(length ?? rest.search(/[\s:]|$/), 1), line.to);
  return { from, to, severity, message: suggestion ? `${message} ${suggestion}` : message };
}

/** Where a written rule starts, or the field of a built-in one such as `order.total.required`. */
export function offsetOfRule(text: string, id: string): number | undefined {
  const literal = (name: string): string => name.replace(/[^\w\s]/g, '\\$&');
  const written = text.search(new RegExp(`\\bid: *["']?${literal(id)}["']?\\s*(?:[,}#]|$)`, 'm'));
  const found = written >= 0 ? written : text.search(new RegExp(`(?<=^ +)${literal(id.split('.')[1] ?? id)}:`, 'm'));
  return found >= 0 ? found : undefined;
}
