import { z } from 'zod';
import { decimal, keyword, name, names, section } from './vocabulary.js';

const size = z.int('a whole number').min(0, 'zero or more');

export const constraints = section({
  min: decimal.optional().describe('The least number allowed.'),
  max: decimal.optional().describe('The greatest number allowed.'),
  exclusive_min: decimal.optional().describe('The number must be more than this.'),
  exclusive_max: decimal.optional().describe('The number must be less than this.'),
  unit: name.optional().describe('The unit that the number is in.'),
  min_length: size.optional().describe('The fewest characters allowed.'),
  max_length: size.optional().describe('The most characters allowed.'),
  pattern: name.optional().describe('The Pattern that the text must match.'),
  format: keyword(['uuid']).optional().describe('A form that the text must have.'),
  enum: name.optional().describe('The Enum whose values are the options.'),
  min_items: size.optional().describe('The fewest items allowed.'),
  max_items: size.optional().describe('The most items allowed.'),
  unique_by: names.optional().describe('No two items may be alike in all of these members.'),
  refers_to: name.optional().describe("The entity whose keys a list's items are."),
});

export type Constraints = z.output<typeof constraints>;
