import type { Primitive } from '../expression/operators/operator.js';
import { isValues, type Evaluate, type Frames, type Value } from '../expression/values/value.js';
import type { Json } from '../json.js';
import type { TableIndex } from './compiled.js';
import { hitsOf, parseIndex, pickAt, resultOf, rowNumbers, rowsToTry, shownResultOf } from './look-up.js';
import { HITS_REGO, PICKS_REGO, RESULT_REGO } from './rego.js';

/** What the way down the tree costs, and each cell of a row that is then tried. */
const [STEPS_A_SEARCH, STEPS_A_CELL] = [60, 4];

function indexIn(table: Value): TableIndex {
  if (typeof table !== 'string') throw new Error('The rule reads a table that it does not hold.');
  return parseIndex(table);
}

/** The first operand is a constant, whose text is parsed when a decision first needs it. */
function withIndex(compute: (index: TableIndex, ...operands: Value[]) => Value): Primitive['closure'] {
  return (table, ...operands) => {
    let index: TableIndex | undefined;
    return (frames) => compute((index ??= indexIn(table(frames))), ...operands.map((operand) => operand(frames)));
  };
}

const areRows = (hits: Value): hits is readonly number[] => isValues(hits);

/** The positions of the rows that make the result for a list of inputs. */
export const tableHits: Primitive = {
  name: 'table_hits',
  accepts: (value) => value !== undefined && value !== null,
  stepsOn: (table, inputs) =>
    STEPS_A_SEARCH + (isValues(inputs) ? STEPS_A_CELL * inputs.length * rowsToTry(indexIn(table), inputs) : 0),
  closure: withIndex((index, inputs) => {
    const hits = isValues(inputs) ? hitsOf(index, inputs) : undefined;
    return hits?.unknown ? undefined : hits?.rows;
  }),
  rego: HITS_REGO,
};

/** One column of the hits, as the hit policy has it. */
export const tableResult: Primitive = {
  name: 'table_result',
  closure: withIndex((index, column, hits) => (areRows(hits) ? resultOf(index, Number(column), hits) : undefined)),
  rego: RESULT_REGO,
};

/** Given a choice for each distinct value of the column: that of the hit, or those of the hits. */
export const tablePicks: Primitive = {
  name: 'table_picks',
  steps: ([, , , choices]) => (choices?.kind === 'array' ? choices.items.length / 4 : 0),
  closure: withIndex((index, column, hits, choices) => {
    if (!areRows(hits) || !isValues(choices)) return undefined;
    const picked = hits.map((row) => choices[pickAt(index, Number(column), row)]);
    return index.result === 'value' ? picked[0] : picked;
  }),
  rego: PICKS_REGO,
};

export const TABLE_PRIMITIVES = [tableHits, tableResult, tablePicks];

export const isShownByTable = (primitive: string): boolean => [tableHits.name, tableResult.name].includes(primitive);

/** A result as JSON. Hits are their rows' numbers: none for a gap or the defaults, and all that clash in an overlap. */
export function shownByTable(operands: readonly { readonly evaluate: Evaluate }[], frames: Frames): Json | undefined {
  const [table, inputsOrColumn, hits] = operands.map(({ evaluate }) => evaluate(frames));
  const index = indexIn(table);
  if (!isValues(inputsOrColumn)) return areRows(hits) ? shownResultOf(index, Number(inputsOrColumn), hits) : undefined;
  const found = hitsOf(index, inputsOrColumn);
  return found.unknown === 'input' ? undefined : rowNumbers(index, found);
}
