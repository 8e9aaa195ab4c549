import type { Principal } from '#contracts';
import type { Approver } from '../../approvals/domain/approval.js';
import { pathTo, type ResolvedGrant } from '../domain/asked.js';
import { questionOf } from '../domain/trace.js';
import type { PathAnswer } from '../domain/walk.js';
import { findPaths, UNHURRIED_PATHS } from './find-paths.js';
import type { RelationshipGraph } from './ports.js';

/** The person, with the paths that they have to these grants now. A long inbox is searched as widely as one vote. */
export async function asApprover(
  graph: RelationshipGraph,
  person: Principal,
  grants: readonly ResolvedGrant[],
  now: Date,
): Promise<Approver> {
  const questions = grants.flatMap((grant) => questionOf(pathTo(grant, person.id)) ?? []);
  const paths: PathAnswer[] = [];
  for (let start = 0; start < questions.length; start += UNHURRIED_PATHS) {
    paths.push(...(await findPaths(graph, questions.slice(start, start + UNHURRIED_PATHS), now.toISOString())));
  }
  return { ...person, paths: paths.filter(({ found }) => found) };
}
