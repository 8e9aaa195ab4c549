import type { Principal } from '#contracts';
import type { Approver } from '../../domain/approval.js';
import { pathTo, type Seat } from '../../domain/relationships/asked.js';
import { questionOf } from '../../domain/relationships/trace.js';
import type { PathAnswer } from '../../domain/relationships/walk.js';
import { findPaths, UNHURRIED_PATHS } from './find-paths.js';
import type { RelationshipGraph } from './ports.js';

/** The person, with the paths that they have to these seats now. A long inbox is searched as widely as one vote. */
export async function asApprover(
  graph: RelationshipGraph,
  person: Principal,
  seats: readonly Seat[],
  now: Date,
): Promise<Approver> {
  const questions = seats.flatMap((seat) => questionOf(pathTo(seat, person.id)) ?? []);
  const paths: PathAnswer[] = [];
  for (let start = 0; start < questions.length; start += UNHURRIED_PATHS) {
    paths.push(...(await findPaths(graph, questions.slice(start, start + UNHURRIED_PATHS), now.toISOString())));
  }
  return { ...person, paths: paths.filter(({ found }) => found) };
}
