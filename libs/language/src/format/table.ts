import { z } from 'zod';
import { isJsonObject } from '../json.js';
import { HIT_POLICIES } from '../tables/hit-policies.js';
import { either, keyword, metadata, name, named, section, unless } from './vocabulary.js';

const INPUT_TYPES = ['text', 'integer', 'decimal', 'boolean', 'date', 'datetime'] as const;
export type InputType = (typeof INPUT_TYPES)[number];
export type ColumnType = InputType | 'list';

const SYNONYMS = {
  string: 'text',
  select: 'text',
  int: 'integer',
  number: 'decimal',
  bool: 'boolean',
  timestamp: 'datetime',
} as const;

const MOST_COLUMNS = 32;
const MOST_ROWS = 50_000;

const CELL = 'text, a number, true or false, or a list of these';
const scalar = z.union([z.string(), z.number(), z.boolean()], CELL);
const cell = z.union([scalar, z.null(), z.array(scalar)], CELL);
export type Cell = z.output<typeof cell>;

const inputType = keyword(INPUT_TYPES, SYNONYMS).describe('What the value is.');
const outputType = keyword([...INPUT_TYPES, 'list'], SYNONYMS).describe('What the value is. A list holds texts.');
const options = cell.optional().describe('The values that it may have: a list, or a test such as [0..120].');
const { description } = metadata;

const input = { type: inputType, description, options };
const output = {
  type: outputType,
  description,
  options,
  priority: z.array(scalar).min(1, 'a list of values').optional().describe('All its values, the highest first.'),
  default: cell.optional().describe('Its value where no row matches.'),
};

/** Cells are told apart by their position, so the normal form is a list: a map's order counts in no comparison. */
function columns<Type, Column extends { type: Type }>(
  type: z.ZodType<Type>,
  unnamed: z.ZodType<Column>,
  withName: z.ZodType<Column & { name: string }>,
): z.ZodType<(Partial<Column> & { name: string; type: Type })[]> {
  const typeAlone = type.transform((only) => ({ type: only }) as Partial<Column> & { type: Type });
  const map = named(either(isJsonObject, unnamed, typeAlone))
    .refine(
      (all) => Object.keys(all).length < 2 || !Object.keys(all).some((key) => /^\d+$/.test(key)),
      'a list of {name, type} where a name is a number, since a map does not keep its place',
    )
    .transform((all) => Object.entries(all).map(([key, column]) => ({ name: key, ...column })));
  return either(Array.isArray, z.array(withName), map).refine(
    ({ length }) => length >= 1 && length <= MOST_COLUMNS,
    `1 to ${MOST_COLUMNS} columns`,
  );
}

export const table = section({
  ...metadata,
  hit: unless('unique', keyword(HIT_POLICIES, { 'rule order': 'rule_order', 'output order': 'output_order' })).describe(
    'Which of the matching rows count. By default unique.',
  ),
  inputs: columns(inputType, section(input), section({ name, ...input })).describe('The columns that cells test.'),
  outputs: columns(outputType, section(output), section({ name, ...output })).describe('The columns of the result.'),
  rows: either(
    (rows) => typeof rows !== 'string',
    z.array(z.array(cell)).max(MOST_ROWS, `at most ${MOST_ROWS} rows`),
    z.string(),
  ).describe('Each row is a list: its tests, then its outputs. Or the path of a CSV file.'),
});

export type TableDefinition = z.output<typeof table>;
export type InputColumn = TableDefinition['inputs'][number];
export type OutputColumn = TableDefinition['outputs'][number];
