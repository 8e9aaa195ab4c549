import type { Diagnostic, Position } from '../diagnostic.js';
import { REQUEST } from '../reading/document.js';
import type { DocumentPath } from './concept.js';
import { rulesOf } from './definition.js';
import type { Model } from './model.js';
import type { Proposal } from './proposal.js';
import { staleNumbersOf } from './stale-numbers.js';
import { weakeningsOf, type Revision } from './weakening.js';

function revisionIn(model: Model, name: string): Revision | undefined {
  const [concept, program] = [model.concepts.get(name), model.programIfValid(name)];
  return concept && program && { concept, program };
}

/** What a reviewer would point out about the programs of these names. None of it is an error, however strict. */
export function checkRuleChanges(
  before: Model,
  after: Model,
  names: readonly string[],
  proposals: readonly Proposal[],
): Diagnostic[] {
  const proposed = new Map(proposals.map((proposal) => [proposal.concept.name, proposal]));
  return names.flatMap((name) => {
    const [was, is] = [revisionIn(before, name), revisionIn(after, name)];
    if (!was) return [];
    const proposal = proposed.get(name);
    const at = (path: DocumentPath): Position => proposal?.draftAt(path)?.locate(path) ?? proposal?.position ?? REQUEST;
    const notices = weakeningsOf(was, is).map(({ path, message }): Diagnostic => ({
      severity: 'info',
      code: 'RULE_WEAKENED',
      message,
      ...at(path),
    }));
    return [...notices, ...(is ? staleMessagesOf(was, is, at) : [])];
  });
}

function staleMessagesOf(was: Revision, is: Revision, at: (path: DocumentPath) => Position): Diagnostic[] {
  const byKey = ({ program }: Revision) => new Map(program.rules.map((rule) => [rule.key, rule]));
  const [earlier, later] = [byKey(was), byKey(is)];
  return rulesOf(is.concept).flatMap(({ id }, index) => {
    const [old, rule] = [earlier.get(id), later.get(id)];
    const root = is.concept.type === 'Policy' ? [] : ['governance', 'rules', index];
    return (old && rule ? staleNumbersOf(old, rule) : []).map(({ key, quoted }): Diagnostic => ({
      severity: 'warning',
      code: 'STALE_MESSAGE',
      message: `The condition of "${id}" no longer has the number ${quoted}, but its ${key === 'next' ? 'next step' : key} still says it.`,
      suggestion: 'Write the new number there too.',
      ...at([...root, key]),
    }));
  });
}
