import { z } from 'zod';
import { decimal, expression, metadata, name, named, prose, section } from './vocabulary.js';

/** The bodies of the concepts that rules and fields are written in terms of, and of those that only describe. */
export const DEFINITIONS = {
  Role: section(metadata),
  Binding: section({
    ...metadata,
    role: name.describe('The Role that is held.'),
    to: name.describe('The Entity that holds it.'),
  }),
  Relation: section({
    ...metadata,
    subject: name.describe('The Role that acts.'),
    predicate: prose.describe('What it does, such as "pays".'),
    object: name.describe('The Role that it acts on.'),
    via: name.optional().describe('The Resource whose flows carry it out.'),
  }),
  Pattern: section({ ...metadata, matches: z.string().describe('An RE2 pattern.') }),
  Enum: section({
    ...metadata,
    members: named(z.string())
      .refine((members) => Object.keys(members).length > 0, 'a map of at least one member')
      .describe('The value that records hold for each member.'),
  }),
  Dimension: section(metadata),
  Unit: section({
    ...metadata,
    dimension: name.describe('What it measures, such as Mass.'),
    factor: decimal.describe('How many of its base make one of it.'),
    base: name.describe('The unit that it is defined by. A base unit names itself.'),
  }),
  Metric: section({
    ...metadata,
    expression: expression.describe('How it is computed.'),
    unit: name.optional().describe('What it is measured in.'),
  }),
  Declaration: section({ ...metadata, text: prose.describe('SEA text that is kept as written, and not enforced.') }),
};
