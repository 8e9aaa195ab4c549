import { href, type Query } from './address.js';

/** `log` is a query of the API, such as a row of a report has. */
export function decisionsLink(log: Query): string {
  const filters = Object.entries(log).map(([name, value]) => [name.replace(/^filter\[(.*)]$/, '$1'), value] as const);
  return href(['decisions'], Object.fromEntries(filters));
}

export const decisionLink = (id: string): string => href(['decisions', id]);
export const approvalLink = (id: string): string => href(['approvals', id]);
export const proposalLink = (id: string): string => href(['proposals', id]);
export const recordLink = (entity: string, id: string): string => href(['records', entity, id]);
export const noteLink = (id: string): string => href(['search', id]);
export const versionLink = (version: number): string => href(['versions', version]);
/** With `at`, as it stood in that version. */
export const conceptLink = (name: string, rule?: string, at?: number): string => href(['model', name], { rule, at });

/** With `advice`, it opens the draft of that recommendation; with `decision`, it tries that decision's request. */
export function workbenchLink(
  open: string,
  more: { rule?: string; view?: string; advice?: string; decision?: string } = {},
): string {
  return href(['workbench'], { open, ...more });
}
