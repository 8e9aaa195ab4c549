import { subterms, type Term } from '../expression/checked.js';
import { typeFault, verdictOf, type Facts, type Read, type Verdict } from '../expression/index.js';
import { printInstant } from '../expression/values/instant.js';
import { isName } from '../format/vocabulary.js';
import { isJsonArray, isJsonObject, ownValue, type Json, type JsonObject } from '../json.js';
import { COLLECTIONS } from '../lowering/policy.js';
import { isAboutStates, type Situation } from '../program/applicability.js';
import type { CheckedRule, EntityProgram } from '../program/program.js';
import { FALSE, TRUE, UNKNOWN } from './formula.js';
import { runsIn, situationsOf } from './occasions.js';
import { isPlainInstant } from './samples.js';
import type { Demand } from './solver.js';
import type { Records, RuleDemand, Subject } from './subject.js';

type Setting = readonly [Read, Json | undefined];

const SITUATIONS_TRIED = 6;
const GUESSES_TRIED = 150;
/** What evaluating a rule costs, in tests looked at. */
const EVALUATION_EFFORT = 50;
const SOMEONE = 'someone';
const BLANK: JsonObject = {
  record: {},
  previous: {},
  context: {},
  actor: { id: SOMEONE, roles: [] },
  action: 'create',
  now: '2026-01-01T12:00:00Z',
};
const BITS = new Map<Verdict, number>([
  [true, TRUE],
  [false, FALSE],
  ['unknown', UNKNOWN],
]);

/** A request that runs the first demand's rule and meets all demands. The solver proposes; only evaluation counts. */
export function exampleOf(subject: Subject, wanted: readonly RuleDemand[], records: Records): JsonObject | undefined {
  const { entity, program, budget } = subject;
  const rule = wanted[0]?.rule;
  if (!rule) return undefined;
  const demands = records === 'valid' ? [...wanted, ...subject.validity] : wanted;
  const defaults = entity?.types.record.defaults ?? {};
  const meets = (facts: Facts, { rule: { fires }, verdicts }: RuleDemand): boolean => {
    budget.left -= EVALUATION_EFFORT;
    return ((BITS.get(verdictOf(fires, facts)) ?? 0) & verdicts) !== 0;
  };
  const holds = (facts: Facts): boolean =>
    demands.every((demand) => meets(facts, demand)) && (records === 'all' || isWellTyped(facts.record, entity));
  const find = (premises: readonly Demand[], fixed: readonly Setting[]): Facts | undefined => {
    const solution = subject.solve([...premises, ...demands], records);
    if (solution.kind !== 'found') return undefined;
    const solved = [...solution.assignment].flatMap(([{ path }, { json }]): Setting[] => (path ? [[path, json]] : []));
    const proposed = withSettings(BLANK, solved);
    for (const guessed of guesses(wanted.map((demand) => demand.rule))) {
      const facts = factsOf(withSettings(proposed, [...guessed, ...fixed]), defaults);
      if (facts && holds(facts)) return facts;
    }
    return undefined;
  };

  if (!entity) {
    const data = readsOnlyData(rule) ? find([], [])?.context : undefined;
    return data && { policy: program.name, data };
  }
  for (const situation of likelySituations(rule, entity)) {
    const { checkpoint, action, states } = situation;
    const steps = (['record', 'previous'] as const).flatMap((source) => {
      const state = source === 'record' ? states.to : states.from;
      return state === null || !isAboutStates(rule) ? [] : [{ source, state }];
    });
    const facts = find(
      [subject.actionIn([action]), ...steps.map(({ source, state }) => subject.stateIn(source, [state]))],
      [
        [{ source: 'action', segments: [] }, action],
        ...steps.map(({ source, state }): Setting => [{ source, segments: [entity.stateField ?? ''] }, state]),
      ],
    );
    if (facts) return { entity: entity.name, checkpoint, ...requestOf(facts, demands) };
  }
  return undefined;
}

function likelySituations(rule: CheckedRule, entity: EntityProgram): Situation[] {
  const { workflow } = entity;
  const legal = (workflow?.transitions ?? []).map(({ from, to }) => ({ ...rule, from: [from], to: [to] }));
  const step = legal.find(
    ({ from: [from = ''], to: [to = ''] }) =>
      from !== to && (rule.from?.includes(from) ?? true) && (rule.to?.includes(to) ?? true),
  );
  const found = new Map<string, Situation>();
  for (const narrowed of step && isAboutStates(rule) ? [step, rule] : [rule]) {
    for (const situation of situationsOf([narrowed], entity)) {
      const { action, states, lacksPrevious } = situation;
      const isSayable = (state: string | null): boolean => state !== null && isName(state);
      const isPlain = !isAboutStates(rule) || (isSayable(states.to) && (action === 'create' || isSayable(states.from)));
      const key = JSON.stringify([action, states]);
      if (!isPlain || lacksPrevious || found.has(key)) continue;
      if (runsIn(narrowed, situation, entity) && runsIn(rule, situation, entity)) found.set(key, situation);
    }
  }
  return [...found.values()].slice(0, SITUATIONS_TRIED);
}

/** A Policy's other facts are not the caller's to set, or have defaults. */
function readsOnlyData({ fires }: CheckedRule): boolean {
  const lists = [...COLLECTIONS.values()];
  return fires.reads.every(({ source, segments: [name = ''] }) => source === 'context' && !lists.includes(name));
}

/** For what the solver does not look into: at first no guess, then a fixed sequence of values from the rules' text. */
function* guesses(rules: readonly CheckedRule[]): Generator<Setting[]> {
  yield [];
  const reads = rules.flatMap(({ fires }) => fires.reads);
  const pool = [
    0,
    1,
    2,
    1_000_000,
    SOMEONE,
    'other',
    '2025-01-01',
    '2027-01-01',
    [],
    ...rules.flatMap(({ fires }) => hintsIn(fires.term)),
  ];
  let state = 1;
  const below = (limit: number): number => (state = (state * 48_271) % 2_147_483_647) % limit;
  for (let tried = 0; tried < GUESSES_TRIED; tried++) {
    yield reads.flatMap((read): Setting[] => (below(3) === 0 ? [] : [[read, pool[below(pool.length)]]]));
  }
}

function hintsIn(term: Term): Json[] {
  if (term.kind === 'constant' && typeof term.value === 'string') return [term.value, [term.value]];
  if (term.kind !== 'number') return subterms(term).flatMap(hintsIn);
  const number = Number(term.digits);
  if (!Number.isSafeInteger(Math.ceil(number) + 1)) return [];
  const isDate = number > 1e11 && isPlainInstant(term.digits);
  return isDate ? [printInstant(number, false)] : [Math.floor(number) - 1, number, Math.ceil(number) + 1];
}

/** Undefined where they do not make a request that the API would take. */
function factsOf(all: JsonObject, defaults: JsonObject): Facts | undefined {
  const { record, previous, context, actor, action, now } = all;
  if (!isJsonObject(record) || !isJsonObject(previous) || !isJsonObject(context) || !isJsonObject(actor))
    return undefined;
  const { id, roles } = actor;
  const isWord = (value: unknown): value is string => typeof value === 'string' && isName(value);
  if (!isWord(id) || !isWord(action) || !isJsonArray(roles) || !roles.every(isWord)) return undefined;
  if (typeof now !== 'string' || typeFault(now, { kind: 'instant', dateOnly: false })) return undefined;
  // Whatever the evaluator would fill in, from the defaults or on a delete, is spelt out.
  const versions =
    action === 'create'
      ? { record: { ...defaults, ...record } }
      : { record: { ...defaults, ...previous, ...record }, previous: { ...defaults, ...record, ...previous } };
  return { ...versions, context, actor: { ...actor, id, roles }, action, now };
}

function withSettings(facts: JsonObject, settings: readonly Setting[]): JsonObject {
  return settings.reduce((all, [{ source, segments }, value]) => withMember(all, [source, ...segments], value), facts);
}

function withMember(
  object: Json | undefined,
  [name = '', ...rest]: readonly string[],
  value: Json | undefined,
): JsonObject {
  const members = isJsonObject(object) ? object : {};
  const member = rest.length === 0 ? value : withMember(ownValue(members, name), rest, value);
  return Object.fromEntries(Object.entries({ ...members, [name]: member }).filter(([, kept]) => kept !== undefined));
}

function isWellTyped(record: JsonObject, entity: EntityProgram | undefined): boolean {
  return entity?.fields.every(({ name, valueType }) => !typeFault(ownValue(record, name), valueType)) ?? true;
}

function requestOf(
  { action, record, previous, context, actor, now }: Facts,
  demands: readonly RuleDemand[],
): JsonObject {
  const sources = new Set(demands.flatMap(({ rule }) => rule.fires.reads.map(({ source }) => source)));
  return {
    action,
    record,
    ...(previous && { previous }),
    ...(sources.has('context') && { context }),
    ...(sources.has('actor') && { actor }),
    ...(sources.has('now') && { now }),
  };
}
