import { checkConcept } from '../checking/concept.js';
import { setMember } from '../checking/repair.js';
import { type Fault, type Notes, Site } from '../checking/site.js';
import { usersOf } from '../definitions/users.js';
import { type Diagnostic, isError } from '../diagnostic.js';
import { canonicalJson } from '../json.js';
import type { Program } from '../program/program.js';
import { REQUEST } from '../reading/document.js';
import type { Concept, Concepts } from './concept.js';
import { referencesOf } from './definition.js';
import { placed, type Proposal } from './proposal.js';
import { holdsStandIn } from './stand-ins.js';

/** Checks the concepts that one change touches, and gathers their programs. */
export class ChangeChecker {
  readonly diagnostics: Diagnostic[] = [];
  readonly programs = new Map<string, Program>();
  /** Stored concepts that the change repeats. Their faults are reported in the documents that repeat them. */
  private readonly repeated = new Set<string>();

  constructor(
    private readonly before: Concepts,
    private readonly after: Map<string, Concept>,
  ) {}

  /** Completes the proposal's normal form, and says whether it then differs from what is stored. */
  proposed(proposal: Proposal): boolean {
    const { concept, health } = proposal;
    if (health === 'unreadable') return true;
    const { faults, respellings } = this.check(concept);
    this.report(faults, proposal);
    for (const { path, text } of respellings) setMember(concept.attributes, path, text);
    const stored = this.before.get(concept.name);
    if (!stored || !isSame(concept, stored)) return true;
    // The stored concept stands, with its own order of keys, and so does its program.
    this.after.set(stored.name, stored);
    this.programs.delete(stored.name);
    this.repeated.add(stored.name);
    return false;
  }

  /** Checks the unchanged concepts that refer to a changed or removed one, or are written in terms of it. */
  dependents(changes: readonly Proposal[], removed: readonly Concept[]): void {
    const sound = changes.filter(({ health }) => health === 'sound');
    const causes = new Map(sound.map((one) => [one.concept.name, one.position]));
    const users = usersOf([...sound.map(({ concept }) => concept), ...removed], this.after);
    for (const [name, concept] of this.after) {
      if (this.before.get(name) !== concept) continue;
      const needed = referencesOf(concept).map((reference) => reference.name);
      const used = users.get(name);
      const position = [...needed, used ?? ''].map((other) => causes.get(other)).find(Boolean);
      const faults = position || used !== undefined ? this.check(concept).faults : [];
      if (this.repeated.has(name)) continue;
      const gone =
        needed.find((other) => !this.after.has(other)) ?? (!position && faults.some(isError) ? used : undefined);
      if (gone !== undefined) {
        const message = `"${gone}" cannot be removed: the ${concept.type} "${name}" needs it.`;
        this.diagnostics.push({ ...REQUEST, severity: 'error', code: 'STILL_NEEDED', message });
      } else if (position) this.report(faults, { concept, draftAt: () => undefined, position, health: 'sound' });
    }
  }

  private check(concept: Concept): Notes {
    const site = new Site();
    const program = checkConcept(concept, this.after, site);
    if (program) this.programs.set(program.name, program);
    const isUnknown = ({ path: [part, field] }: Fault): boolean =>
      concept.type === 'Instance' && part === 'fields' && holdsStandIn(concept, String(field), this.after);
    return { ...site.notes, faults: site.notes.faults.filter((fault) => !isUnknown(fault)) };
  }

  private report(faults: readonly Fault[], proposal: Proposal): void {
    for (const fault of faults) this.diagnostics.push(...locate(fault, proposal));
  }
}

export function isSame(concept: Concept, other: Concept | undefined): boolean {
  return (
    concept === other ||
    (other?.type === concept.type && canonicalJson(concept.attributes) === canonicalJson(other.attributes))
  );
}

function locate(fault: Fault, { concept, draftAt, position, health }: Proposal): Diagnostic[] {
  // A repair leaves gaps of its own, which are not the author's.
  if (health === 'repaired' && !isError(fault) && typeof fault.within !== 'number') return [];
  const isStrict = concept.attributes.strictness === 'strict';
  const severity = isStrict && fault.severity === 'warning' && !fault.isAdvice ? 'error' : fault.severity;
  const draft = draftAt(fault.path);
  if (draft) return [placed({ ...fault, severity }, draft)];
  const where = `the stored ${concept.type} "${concept.name}", at ${fault.path.join('.') || 'its head'}`;
  if (severity === 'error')
    return [{ ...position, severity, code: 'BREAKS_STORED', message: `This breaks ${where}. ${fault.message}` }];
  return typeof fault.within === 'number'
    ? [{ ...position, severity, code: fault.code, message: `In ${where}: ${fault.message}` }]
    : [];
}
