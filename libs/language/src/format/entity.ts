import { z } from 'zod';
import { isTimeZone } from '../expression/values/time-zone.js';
import { classification, facts, field } from './field.js';
import { governance } from './governance.js';
import { either, keyword, metadata, name, named, names, namesOrNone, section, unless } from './vocabulary.js';

/** A final state may be written with nothing after its colon. */
const followers = either(
  (value) => value !== null,
  namesOrNone,
  z.null().transform((): string[] => []),
);

const shape = {
  ...metadata,
  classification: classification.optional().describe('The classification of every field that has none of its own.'),
  strictness: unless('lenient', keyword(['lenient', 'strict'])).describe('When strict, warnings are errors.'),
  time_zone: z
    .string()
    .refine(isTimeZone, 'an IANA time zone, such as Europe/Oslo, or UTC')
    .optional()
    .describe('The zone in which today() and date() take the day. By default UTC.'),
  fields: named(field).default({}).describe('What a record holds.'),
  context: facts.optional().describe('The facts that rules expect in the context of a decision.'),
  workflow: section({
    initial: name.describe('The state in which a record starts.'),
    states: names.optional().describe('Every state. By default those that the transitions name.'),
    transitions: named(followers).describe('For each state, the states that may follow it.'),
  })
    .optional()
    .describe('The legal steps of the workflow_state field.'),
  forms: named(names).optional().describe('The fields of each form.'),
  actions: namesOrNone.optional().describe('Actions beside create, update and delete.'),
  governance: governance.optional().describe('Rules and controls.'),
};

export const ENTITY_KEYS = Object.keys(shape);
export const entity = section(shape);
export type EntityDefinition = z.output<typeof entity>;
