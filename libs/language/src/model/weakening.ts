import { listed } from '../english.js';
import { canonicalJson, isJsonArray, objectAt, type Json } from '../json.js';
import { stepsOf, type ApprovalStep, type ApprovalTerms } from '../program/program.js';
import type { CheckedRule, EntityProgram, Outcome, Program } from '../program/program.js';
import type { Concept, DocumentPath } from './concept.js';
import { rulesOf } from './definition.js';

/** One way in which a concept lets through more than it did, or records less. */
export interface Weakening {
  /** Where it stands in the new concept. */
  readonly path: DocumentPath;
  readonly message: string;
}

export interface Revision {
  readonly concept: Concept;
  readonly program: Program;
}

const STRENGTH: Partial<Record<Outcome, number>> = { block: 3, require_approval: 2, warn: 1 };
const LOGGED = { hits: 'findings', blocks: 'blocks', overrides: 'overrides', passes: 'clean decisions' } as const;

const stops = ({ outcome, mode }: CheckedRule): boolean =>
  mode === 'enforce' && (outcome === 'block' || outcome === 'require_approval');

const writtenIn = ({ rules }: Program): CheckedRule[] => rules.filter(({ origin }) => origin === 'written');

const added = <Item>(before: readonly Item[], after: readonly Item[]): Item[] =>
  after.filter((item) => !before.includes(item));

/** Whether a condition has become looser is left to the replay, which shows what it then allows. */
export function weakeningsOf(before: Revision, after: Revision | undefined): Weakening[] {
  const { name } = before.concept;
  if (!after) {
    return before.program.rules.some(stops) ? [{ path: [], message: `"${name}" is removed, with its checks.` }] : [];
  }
  if (before.program.kind !== 'entity' || after.program.kind !== 'entity') return [];
  const goesIntoShadow = after.program.inShadow && !before.program.inShadow;
  return [
    ...(goesIntoShadow
      ? [{ path: ['governance', 'mode'], message: `"${name}" goes into shadow: none of its checks stops a change.` }]
      : ofWrittenRules(before.program, after)),
    ...ofOverrides(before.program, after.program),
    ...ofRoleLists(before.concept, after.concept),
    ...ofLogging(before.program, after.program),
  ];
}

function ofWrittenRules(before: Program, { concept, program }: Revision): Weakening[] {
  const ids = rulesOf(concept).map(({ id }) => id);
  const rules = new Map(writtenIn(program).map((rule) => [rule.id, rule]));
  return writtenIn(before)
    .filter(stops)
    .flatMap((was) => {
      const is = rules.get(was.id);
      if (!is) return [{ path: [], message: `The rule "${was.id}" is removed from "${concept.name}".` }];
      return lenienciesOf(was, is).map(([key, how]) => ({
        path: ['governance', 'rules', ids.indexOf(is.id), key],
        message: `The rule "${is.id}" ${how}.`,
      }));
    });
}

function lenienciesOf(was: CheckedRule, is: CheckedRule): [key: string, how: string][] {
  if (is.mode !== 'enforce') return [['mode', is.mode === 'off' ? 'is switched off' : 'goes into shadow']];
  if ((STRENGTH[is.outcome] ?? 0) < (STRENGTH[was.outcome] ?? 0)) {
    return [['outcome', `goes from ${was.outcome} to ${is.outcome}`]];
  }
  const found: [string, string][] = [];
  if (was.onUnknown === 'fire' && is.onUnknown === 'skip')
    found.push(['on_unknown', 'passes where a value is unknown']);
  if (is.form !== undefined && is.form !== was.form) found.push(['form', `applies only on the form ${is.form}`]);
  for (const key of ['actions', 'from', 'to'] as const) {
    const [all, some] = [was[key], is[key]];
    if (some && (!all || added(some, all).length > 0))
      found.push([key, `applies only with ${key}: ${some.join(', ')}`]);
  }
  if (!was.approval || !is.approval) return found;
  return [...found, ...ofApproval(was.approval, is.approval).map((how): [string, string] => ['approval', how])];
}

function ofApproval(was: ApprovalTerms, is: ApprovalTerms): string[] {
  const ignored = added(was.ignore ?? [], is.ignore ?? []);
  const unbound = ignored.length > 0 ? [`lets ${listed(ignored)} change after the vote`] : [];
  if (!was.laterSteps && !is.laterSteps) return [...ofStep(was, is), ...unbound];
  // Steps may be put in anywhere, so long as each earlier one is still there, in order and no weaker.
  const lost = stepsOf(was);
  for (const step of stepsOf(is)) if (lost[0] && ofStep(lost[0], step).length === 0) lost.shift();
  return lost[0] ? [`drops, moves or loosens the step for ${listed(holdersOf(lost[0]), 'or')}`, ...unbound] : unbound;
}

function ofStep(was: ApprovalStep, is: ApprovalStep): string[] {
  const approvers = added(holdersOf(was), holdersOf(is));
  return [
    ...(is.countFrom?.text !== was.countFrom?.text ? ['may need fewer approvals'] : []),
    ...(is.count < was.count && !is.countFrom ? ['needs fewer approvals'] : []),
    ...(approvers.length > 0 ? [`can also be approved by ${listed(approvers)}`] : []),
  ];
}

function holdersOf({ roles, path, rolesFrom = [] }: Omit<ApprovalStep, 'count'>): string[] {
  return [
    ...roles,
    ...rolesFrom.map(({ text }) => `the roles from ${text}`),
    ...(path ? [`whoever reaches ${path.to.text} by '${path.via}'`] : []),
  ];
}

function overridersOf({ overrides }: EntityProgram, rule: CheckedRule): string[] {
  if (!overrides.enabled || rule.outcome !== 'block' || !rule.overridable) return [];
  return holdersOf(rule.overrideRoles ? { roles: rule.overrideRoles, path: rule.overridePath } : overrides);
}

/** One notice for all the blocks that gain the same overriders, since one list often governs them all. */
function ofOverrides(before: EntityProgram, after: EntityProgram): Weakening[] {
  const earlier = new Map(before.rules.filter(stops).map((rule) => [rule.key, rule]));
  const blocksBy = new Map<string, Set<string>>();
  for (const rule of after.rules.filter(stops)) {
    const was = earlier.get(rule.key);
    const gained = was ? added(overridersOf(before, was), overridersOf(after, rule)) : [];
    if (gained.length > 0)
      blocksBy.set(listed(gained), (blocksBy.get(listed(gained)) ?? new Set<string>()).add(rule.id));
  }
  const messages = [...blocksBy].map(([people, ids]) => {
    const [first = '', ...others] = ids;
    return `"${first}"${others.length > 0 ? ` and ${others.length} more` : ''} can also be overridden by ${people}.`;
  });
  if (after.overrides.enabled && before.overrides.requireReason && !after.overrides.requireReason) {
    messages.push(`An override on "${after.name}" needs no reason.`);
  }
  return messages.map((message) => ({ path: ['governance', 'overrides'], message }));
}

function ofRoleLists(before: Concept, after: Concept): Weakening[] {
  const governance = objectAt(before.attributes.governance);
  const lists = [
    ...Object.keys(objectAt(governance.access)).map((action) => ({ at: ['access', action], right: action })),
    ...Object.keys(objectAt(governance.fields)).flatMap((field) => [
      { at: ['fields', field, 'visible_to'], right: `see ${field}` },
      { at: ['fields', field, 'editable_by'], right: `set ${field}` },
    ]),
  ];
  return lists.flatMap(({ at, right }) => {
    const path = ['governance', ...at];
    const [was, is] = [before, after].map(({ attributes }) =>
      path.reduce<Json | undefined>((value, key) => objectAt(value)[key], attributes),
    );
    if (!isJsonArray(was)) return [];
    const gained = isJsonArray(is) ? added(was, is).map(canonicalJson) : ['anyone'];
    return gained.length > 0 ? [{ path, message: `On "${after.name}", ${listed(gained)} may also ${right}.` }] : [];
  });
}

function ofLogging(before: EntityProgram, after: EntityProgram): Weakening[] {
  const kinds = (['hits', 'blocks', 'overrides', 'passes'] as const)
    .filter((kind) => before.audit[kind] && !after.audit[kind])
    .map((kind) => ({ path: ['governance', 'audit', `log_${kind}`], what: LOGGED[kind] }));
  const wasLogged = new Set(before.fields.filter(({ neverLogged }) => !neverLogged).map(({ name }) => name));
  const fields = after.fields
    .filter(({ name, neverLogged }) => neverLogged && wasLogged.has(name))
    .map(({ name }) => ({ path: ['fields', name], what: `the values of ${name}` }));
  return [...kinds, ...fields].map(({ path, what }) => ({ path, message: `"${after.name}" stops logging ${what}.` }));
}
