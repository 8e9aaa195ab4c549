import { foldName } from '#language';

/** Where JSON:API, GraphQL, Django, GeoJSON, Sequelize and Mongoose put a row's values, beside its id and the like. */
const ENVELOPES = new Set(
  [
    'data',
    'attributes',
    'node',
    'fields',
    'properties',
    'values',
    'record',
    'dataValues',
    '_previousDataValues',
    '_doc',
  ].map(foldName),
);

export function isEnvelope(key: string): boolean {
  return ENVELOPES.has(foldName(key));
}
