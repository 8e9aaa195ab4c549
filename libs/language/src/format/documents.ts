import { z } from 'zod';
import type { Draft } from '../model/concept.js';
import { DEFINITIONS } from './definitions.js';
import { entity } from './entity.js';
import { governance, wording } from './governance.js';
import { table } from './table.js';
import { decimal, expression, keyword, metadata, name, named, placement, section, unless } from './vocabulary.js';

/** The body of each kind of document: all of it but the key that names it. */
export const BODIES = {
  Entity: entity,
  Governance: section({ governance: governance.describe('The rules and controls of the entity.') }),
  Policy: section({
    expression: expression.describe('What must hold.'),
    ...wording,
    owner: metadata.owner,
    modality: unless('obligation', keyword(['obligation', 'prohibition', 'permission'])).describe(
      'What kind of demand it is. The expression says what must hold in each case.',
    ),
    ...placement,
  }),
  Resource: section({ ...metadata, unit: name.optional().describe('What it is measured in, such as USD or kg.') }),
  Flow: section({
    ...metadata,
    resource: name.describe('The Resource that moves.'),
    from: name.describe('The Entity that it leaves.'),
    to: name.describe('The Entity that it reaches.'),
    quantity: decimal.optional().describe('How much moves.'),
  }),
  Instance: section({
    ...metadata,
    of: name.describe('The Entity or Resource that this is one of.'),
    fields: named(z.unknown()).default({}).describe('Its values.'),
  }),
  Table: table,
  ...DEFINITIONS,
} satisfies Record<Draft['type'], z.ZodType>;

export type Definition<Type extends Draft['type']> = z.output<(typeof BODIES)[Type]>;
