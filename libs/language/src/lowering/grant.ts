import type { Site } from '../checking/site.js';
import { describeExpression } from '../expression/index.js';
import type { GrantDefinition } from '../format/governance.js';
import type { PathGrant } from '../program/program.js';
import { GRAPH_NAME_RULE, isGraphName } from '../relationships/names.js';
import { parsePath, PATH_ADVICE } from '../relationships/path.js';
import type { Expressions } from './expressions.js';

export function lowerGrant(
  expressions: Expressions,
  site: Site,
  grant: GrantDefinition | undefined,
): PathGrant | undefined {
  if (!grant) return undefined;
  const { from: personType = 'user' } = grant;
  if (!isGraphName(personType)) {
    site.at('from').error('INVALID_NODE', `"${personType}" is not the type of a node.`, `Use ${GRAPH_NAME_RULE}.`);
  }
  const path = parsePath(grant.via);
  if ('fault' in path) site.at('via').error('INVALID_PATH', path.fault, PATH_ADVICE);
  const to = expressions.node(site.at('to'), grant.to);
  return to && 'via' in path ? { personType, via: path.via, to } : undefined;
}

/** To follow "someone": `with a path 'member_of* may_approve' to the site site_id`. */
export function describeGrant({ via, to }: PathGrant): string {
  return `with a path '${via}' to ${describeExpression(to)}`;
}
