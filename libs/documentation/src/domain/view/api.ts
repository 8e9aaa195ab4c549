import type { Api, Response } from '../project/facts.js';
import { groupedBy, sortedBy } from '../text.js';

/** An error that this many operations have alike is explained once, not under each. */
const COMMON = 3;

const keyOf = ({ status, description, type }: Response): string => JSON.stringify([status, description, type]);
const isError = ({ status }: Response): boolean => !/^[123]/.test(status);

export function apiView(api: Api, withExamples: boolean): object {
  const errors = groupedBy(api.operations.flatMap(({ responses }) => responses).filter(isError), keyOf);
  const shared = [...errors.values()].flatMap((alike) => alike.slice(COMMON - 1, COMMON));
  // A status with two common meanings could not be looked up.
  const common = [...groupedBy(shared, ({ status }) => status).values()].flatMap((meanings) => meanings.slice(0, 1));
  const commonKeys = new Set(common.map(keyOf));

  const operations = api.operations.map(({ responses, example, ...operation }) => ({
    ...operation,
    example: withExamples ? example : '',
    responses: responses.filter((response) => !commonKeys.has(keyOf(response))),
    commonErrors: responses.filter((response) => commonKeys.has(keyOf(response))).map(({ status }) => status),
    answer: responses.find((response) => !isError(response) && response.properties.length > 0) ?? null,
  }));
  const groups = [...groupedBy(operations, ({ tag }) => tag)].map(([tag, members]) => ({
    title: tag || api.title,
    operations: members,
  }));
  return { ...api, operations, groups, commonErrors: sortedBy(common, ({ status }) => status) };
}
