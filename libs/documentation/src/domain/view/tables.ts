import { HIT_POLICY_MEANINGS, ownValue, type Concept } from '#language';
import { at, listAt, textAt, textsAt } from '../loose.js';
import { asCode, asSentence } from '../text.js';

export interface TableView {
  readonly name: string;
  /** The description, then how its rows are read. */
  readonly notes: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly rows: readonly { readonly number: number; readonly cells: readonly string[] }[];
  /** How many further rows are not printed. */
  readonly more: number;
}

/** More would fill hundreds of pages. */
const MOST_ROWS = 1000;

const cellText = (cell: unknown): string => textsAt(cell).join(', ');

function notesOn(column: unknown): string[] {
  const name = asCode(textAt(column, 'name'));
  const leads = { options: 'The values of', priority: 'From the highest priority down, the values of' };
  const values = Object.entries(leads).flatMap(([key, lead]) =>
    at(column, key) === undefined ? [] : `${lead} ${name} are ${asCode(cellText(at(column, key)))}.`,
  );
  const fallback = cellText(at(column, 'default'));
  return fallback ? [...values, `Where no row matches, ${name} is ${asCode(fallback)}.`] : values;
}

export function tablesOf(concepts: readonly Concept[]): TableView[] {
  return concepts
    .filter(({ type }) => type === 'Table')
    .map(({ name, attributes }) => {
      const [inputs, outputs, rows] = [
        listAt(attributes, 'inputs'),
        listAt(attributes, 'outputs'),
        listAt(attributes, 'rows'),
      ];
      const meaning = ownValue<string>(HIT_POLICY_MEANINGS, textAt(attributes, 'hit') || 'unique');
      const notes = [
        asSentence(textAt(attributes, 'description')),
        meaning,
        ...[...inputs, ...outputs].flatMap(notesOn),
      ];
      return {
        name,
        notes: notes.filter(Boolean).join(' '),
        inputs: inputs.map((input) => textAt(input, 'name')),
        outputs: outputs.map((output) => textAt(output, 'name')),
        rows: rows.slice(0, MOST_ROWS).map((row, index) => ({
          number: index + 1,
          cells: listAt(row).map((cell, column) => cellText(cell) || (column < inputs.length ? '-' : '')),
        })),
        more: Math.max(0, rows.length - MOST_ROWS),
      };
    });
}
