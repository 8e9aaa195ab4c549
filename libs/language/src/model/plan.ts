import { analysisOf } from '../analysis/report.js';
import { byPosition, type Diagnostic, didYouMean, isError } from '../diagnostic.js';
import { canonicalJson } from '../json.js';
import type { Program } from '../program/program.js';
import { REQUEST } from '../reading/document.js';
import { readSources } from '../reading/read-sources.js';
import { analysisOfTables } from '../tables/report.js';
import { ChangeChecker, isSame } from './change-checker.js';
import { checkConceptNames, checkDropped, checkRuleIds, checkWorld } from './consistency.js';
import type { Concept, Draft, SourceFile } from './concept.js';
import { changedRuleIds } from './diff.js';
import { checkKeys } from './instances.js';
import { emptyModel, type Model } from './model.js';
import { propose } from './proposal.js';
import { checkRuleChanges } from './rule-changes.js';
import { withStoredValues } from './stand-ins.js';

export interface Change {
  readonly drafts: readonly Draft[];
  /** A name that also has a draft is replaced without trace: not even its type or standalone governance carries over. */
  readonly remove?: readonly string[];
  /** Takes `[hidden]` and masks as they stand: the drafts were stored so, or the stored values are not at hand. */
  readonly keepsStandIns?: boolean;
}

export interface RefusedPlan {
  readonly ok: false;
  readonly diagnostics: Diagnostic[];
  /** True when every error is an inconsistency with other definitions, and none is in the documents themselves. */
  readonly conflict: boolean;
}

export interface AcceptedPlan {
  readonly ok: true;
  readonly diagnostics: Diagnostic[];
  /** The model that was given, if nothing changes. */
  readonly model: Model;
  readonly upserted: Concept[];
  readonly removed: Concept[];
  /** The concepts other than Policies that are added, changed or removed. */
  readonly changedConcepts: string[];
  /** The ids of the Policies and written rules that are added, changed or removed. */
  readonly changedPolicies: string[];
  /** The programs of the new model that are new or different. */
  readonly changedPrograms: string[];
}

export type ChangePlan = RefusedPlan | AcceptedPlan;

const CONFLICTS = new Set([
  'DANGLING_REFERENCE',
  'NAME_TAKEN',
  'RULE_ID_TAKEN',
  'STILL_NEEDED',
  'BREAKS_STORED',
  'INSTANCE_MISMATCH',
  'UNKNOWN_CONCEPT',
]);

/** Works out what a change would do. Only the concepts that it names, and those that refer to them, are checked. */
export function planChange(model: Model, { drafts, remove = [], keepsStandIns }: Change): ChangePlan {
  const kept = new Map(model.concepts);
  for (const name of remove) kept.delete(name);
  const { proposals: written, diagnostics } = propose(drafts, kept);
  for (const name of remove.filter((one) => !model.concepts.has(one))) {
    const suggestion = didYouMean(name, model.concepts.keys());
    diagnostics.push({
      ...REQUEST,
      severity: 'error',
      code: 'UNKNOWN_CONCEPT',
      message: `There is no "${name}" to remove.`,
      suggestion,
    });
  }
  const concepts = new Map(kept);
  for (const { concept } of written) concepts.set(concept.name, concept);
  const proposals = written.map((one) => {
    if (keepsStandIns) return one;
    const { proposal, diagnostics: faults } = withStoredValues(one, model.concepts, concepts);
    diagnostics.push(...faults);
    concepts.set(proposal.concept.name, proposal.concept);
    return proposal;
  });

  const checking = new ChangeChecker(model.concepts, concepts);
  const changes = proposals.filter((one) => checking.proposed(one));
  const upserted = changes.map(({ concept }) => concept);
  const removed = [...new Set(remove)].flatMap((name) => (concepts.has(name) ? [] : (model.concepts.get(name) ?? [])));
  checking.dependents(changes, removed);
  const touched = [...upserted, ...removed];
  const movesKeys = touched.some(({ type }) => type === 'Instance' || type === 'Entity');
  const all = diagnostics.concat(
    checking.diagnostics,
    checkConceptNames(kept, proposals),
    checkRuleIds(model, proposals, remove),
    movesKeys ? checkKeys(model.concepts, concepts, proposals) : [],
  );
  if (all.some(isError)) return refusal(all);

  const settled = [...checking.programs.values()].map((program) => reuseIfUnchanged(program, model));
  const next =
    upserted.length + removed.length > 0
      ? model.with(
          upserted,
          removed,
          settled.map(({ program }) => program),
        )
      : model;
  const changedPrograms = next === model ? [] : settled.filter(({ isNew }) => isNew).map(({ program }) => program.name);
  const ofRules = checkRuleChanges(model, next, [...changedPrograms, ...removed.map(({ name }) => name)], changes);
  return {
    ok: true,
    diagnostics: all.concat(checkDropped(model, changes), ofRules, checkWorld(model, next, proposals)).sort(byPosition),
    model: next,
    upserted,
    removed,
    changedConcepts: touched.filter(({ type }) => type !== 'Policy').map(({ name }) => name),
    changedPolicies: changedRuleIds(
      touched.flatMap(({ name }) => model.concepts.get(name) ?? []),
      upserted,
    ),
    changedPrograms,
  };
}

/** The change that leaves exactly these concepts. */
export function planRestore(model: Model, concepts: readonly Concept[]): ChangePlan {
  const wanted = new Map(concepts.map((concept) => [concept.name, concept]));
  const drafts = concepts
    .filter((concept) => !isSame(concept, model.concepts.get(concept.name)))
    .map(({ name, type, attributes }): Draft => ({ name, type, body: attributes, locate: () => REQUEST }));
  const remove = [...model.concepts.values()].filter((concept) => !isSame(concept, wanted.get(concept.name)));
  return planChange(model, { drafts, remove: remove.map(({ name }) => name), keepsStandIns: true });
}

export function compileSources(files: readonly SourceFile[]): ChangePlan {
  return planSources(emptyModel, files, { keepsStandIns: true, skipsTables: true });
}

export interface SourceOptions extends Omit<Change, 'drafts'> {
  /** The model becomes exactly what the files hold. */
  readonly prune?: boolean;
  /** Also warn of rules that are proven to be pointless, and of steps that no record can take. */
  readonly analyse?: boolean;
  /** For a caller that wants the model, and no warnings. */
  readonly skipsTables?: boolean;
}

export interface NamedInFiles {
  /** The concepts that the files name, changed or not. */
  readonly named: ReadonlySet<string>;
  /** The same, by the path of the file. */
  readonly namedByFile: ReadonlyMap<string, readonly string[]>;
}

export type SourcePlan = RefusedPlan | (AcceptedPlan & NamedInFiles);

/** Reads files and plans their publication. */
export function planSources(model: Model, files: readonly SourceFile[], options: SourceOptions = {}): SourcePlan {
  const { drafts, diagnostics } = readSources(files, options.prune ? emptyModel.concepts : model.concepts);
  const remove = [...(options.prune ? model.concepts.keys() : []), ...(options.remove ?? [])];
  const plan = planChange(model, { drafts, remove, keepsStandIns: options.keepsStandIns });
  if (!diagnostics.some(isError)) {
    const found = options.analyse && plan.ok ? analysisOf(plan.model, drafts) : [];
    // A gap in a table stops changes, so even a publish that skips the rest of the analysis says so.
    const ofTables = plan.ok && !options.skipsTables ? analysisOfTables(plan.model.concepts, drafts) : [];
    const all = [...diagnostics, ...plan.diagnostics, ...found, ...ofTables].sort(byPosition);
    return plan.ok ? { ...plan, diagnostics: all, ...namedIn(drafts) } : { ...plan, diagnostics: all };
  }
  // What seems to be missing may well be in a document that could not be read.
  return refusal([...diagnostics, ...plan.diagnostics.filter(({ code }) => code !== 'DANGLING_REFERENCE')]);
}

function namedIn(drafts: readonly Draft[]): NamedInFiles {
  const namedByFile = new Map<string, string[]>();
  for (const draft of drafts) {
    const { file } = draft.locate([]);
    if (!namedByFile.get(file)?.push(draft.name)) namedByFile.set(file, [draft.name]);
  }
  return { named: new Set(drafts.map(({ name }) => name)), namedByFile };
}

function refusal(diagnostics: Diagnostic[]): RefusedPlan {
  const conflict = diagnostics.filter(isError).every(({ code }) => CONFLICTS.has(code));
  return { ok: false, diagnostics: diagnostics.sort(byPosition), conflict };
}

/** The old program where the new one equals it, so that what was compiled from it stays valid. */
function reuseIfUnchanged(program: Program, model: Model): { program: Program; isNew: boolean } {
  const old = model.programIfValid(program.name);
  return old && canonicalJson(old) === canonicalJson(program)
    ? { program: old, isNew: false }
    : { program, isNew: true };
}
