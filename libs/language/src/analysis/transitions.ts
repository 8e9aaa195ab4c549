import { isAboutStates } from '../program/applicability.js';
import type { CheckedRule, EntityProgram } from '../program/program.js';
import type { Insight } from './insight.js';
import { runsIn, UNNAMED_STATES } from './occasions.js';
import type { Demand } from './solver.js';
import { isValidity, passing, type Records, type Subject } from './subject.js';

interface Step {
  readonly from?: string;
  readonly to: string;
}

interface Obstacle {
  readonly by: readonly CheckedRule[];
  readonly records: Records;
}

/** Leaving rules out can only hide an obstacle, never invent one. */
const MOST_RULES = 60;

/** The steps on which every save is blocked, whatever its action and form. */
export function* impassableSteps(
  subject: Subject,
  entity: EntityProgram,
  rules: readonly CheckedRule[],
): Generator<Insight> {
  const blocking = rules.filter((rule) => rule.outcome === 'block' && rule.mode === 'enforce' && !isValidity(rule));
  const actions = entity.actions.filter((action) => action !== 'create' && action !== 'delete');
  const forms = blocking.some(({ form }) => form !== undefined) ? Object.keys(entity.forms) : [null];
  const ways = actions.flatMap((action) => forms.map((form) => ({ action, form })));

  for (const step of stepsOf(entity, blocking)) {
    const obstacles: Obstacle[] = [];
    for (const { action, form } of ways) {
      if ((subject.budget.left -= blocking.length) < 0) return;
      const states = { from: step.from ?? UNNAMED_STATES[0], to: step.to };
      const situation = {
        checkpoint: 'before_commit',
        action,
        forms: form === null ? null : [form],
        states,
        moves: true,
        lacksPrevious: false,
      } as const;
      const obstacle = obstacleTo(
        subject,
        step,
        action,
        blocking.filter((rule) => runsIn(rule, situation, entity)),
      );
      if (!obstacle) break;
      obstacles.push(obstacle);
    }
    if (obstacles.length === 0 || obstacles.length < ways.length) continue;
    const records = obstacles.some((obstacle) => obstacle.records === 'valid') ? 'valid' : 'all';
    yield { kind: 'impassable', ...step, records, by: [...new Set(obstacles.flatMap(({ by }) => by))] };
  }
}

/** Without a workflow, the steps are those that the rules name. */
function* stepsOf({ workflow }: EntityProgram, rules: readonly CheckedRule[]): Generator<Step> {
  if (workflow) {
    yield* workflow.transitions.filter(({ from, to }) => from !== to);
    return;
  }
  const seen = new Set<string>();
  for (const { from: origins = [undefined], to: targets = [] } of rules) {
    for (const from of origins) {
      for (const to of targets) {
        const key = JSON.stringify([from, to]);
        if (from !== to && !seen.has(key)) yield { from, to };
        seen.add(key);
      }
    }
  }
}

function obstacleTo(
  subject: Subject,
  { from, to }: Step,
  action: string,
  running: readonly CheckedRule[],
): Obstacle | undefined {
  const premises = [
    subject.actionIn([action]),
    subject.stateIn('record', [to]),
    subject.stateChanged(),
    ...(from === undefined ? [] : [subject.stateIn('previous', [from])]),
  ];
  const { stateField } = subject.entity ?? {};
  const isOfStep = (rule: CheckedRule): boolean =>
    isAboutStates(rule) || rule.fires.reads.some(({ segments }) => segments[0] === stateField);
  const relevant = running.filter(({ origin }) => origin !== 'workflow');
  const ofStep = relevant.filter(isOfStep);
  const chosen = [...ofStep, ...linkedTo(subject, ofStep, relevant)];
  if (chosen.length > MOST_RULES) subject.budget.fellShort = true;
  const demands = chosen.slice(0, MOST_RULES).map((rule) => subject.demand(rule, passing(rule)));
  const solution = subject.solve([...premises, ...demands], 'valid');
  if (solution.kind !== 'impossible') return undefined;

  const refute = (some: readonly Demand[]): Records | undefined => subject.refute([...premises, ...some], 'valid');
  let core = demands.filter((demand) => solution.core.has(demand));
  for (const demand of core) {
    const fewer = core.filter((other) => other !== demand);
    if (refute(fewer)) core = fewer;
  }
  const records = core.length > 0 ? refute(core) : undefined;
  return records && { by: core.map(({ rule }) => rule), records };
}

/** The other rules that test what these test, and so on outwards. */
function linkedTo(subject: Subject, start: readonly CheckedRule[], rules: readonly CheckedRule[]): CheckedRule[] {
  const variablesOf = (rule: CheckedRule) => [...subject.demand(rule, 0).condition.variables];
  const reached = new Set(start);
  for (let before = 0; reached.size > before && reached.size <= MOST_RULES;) {
    before = reached.size;
    const tested = new Set([...reached].flatMap(variablesOf));
    subject.budget.left -= rules.length;
    for (const rule of rules) if (variablesOf(rule).some((variable) => tested.has(variable))) reached.add(rule);
  }
  return [...reached].slice(start.length);
}
