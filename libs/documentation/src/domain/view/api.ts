import type { Api, Property, Response, Schema } from '../project/facts.js';
import { asSentence, groupedBy, sortedBy } from '../text.js';

/** An error that this many operations have alike is explained once, not under each. */
const COMMON = 3;

const keyOf = ({ status, description, type }: Response): string => JSON.stringify([status, description, type]);
const isError = ({ status }: Response): boolean => !/^[123]/.test(status);

const withNotes = (property: Property): object => {
  const { description, limits } = property;
  return { ...property, notes: limits ? `${asSentence(description)} ${limits}`.trim() : description };
};

const noted = (shape: Pick<Schema, 'properties'> | null | undefined): object | null =>
  shape ? { ...shape, properties: shape.properties.map(withNotes) } : null;

export function apiView(api: Api, withExamples: boolean): object {
  const errors = groupedBy(api.operations.flatMap(({ responses }) => responses).filter(isError), keyOf);
  const shared = [...errors.values()].flatMap((alike) => alike.slice(COMMON - 1, COMMON));
  // A status with two common meanings could not be looked up.
  const common = [...groupedBy(shared, ({ status }) => status).values()].flatMap((meanings) => meanings.slice(0, 1));
  const commonKeys = new Set(common.map(keyOf));

  const operations = api.operations.map(({ responses, example, ...operation }) => ({
    ...operation,
    parameters: operation.parameters.map(withNotes),
    body: noted(operation.body),
    example: withExamples ? example : '',
    responses: responses.filter((response) => !commonKeys.has(keyOf(response))).map(noted),
    commonErrors: responses.filter((response) => commonKeys.has(keyOf(response))).map(({ status }) => status),
    answer: noted(responses.find((response) => !isError(response) && response.properties.length > 0)),
  }));
  const groups = [...groupedBy(operations, ({ tag }) => tag)].map(([tag, members]) => ({
    title: tag || api.title,
    operations: members,
  }));
  return {
    ...api,
    operations,
    groups,
    schemas: api.schemas.map(noted),
    commonErrors: sortedBy(common, ({ status }) => status),
  };
}
