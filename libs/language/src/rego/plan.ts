import { subterms, type Term } from '../expression/checked.js';
import { Layout, Layouts } from '../expression/run/layout.js';
import type { CheckedRule, Program } from '../program/program.js';
import { thresholdOf, type Threshold } from './threshold.js';

/** What a program's Rego and its input must agree on. */
export interface Plan {
  readonly layout: Layout;
  readonly groups: readonly Group[];
}

/** Rules that apply on the same occasions, so that a decision needs all of a group or none of it. */
export interface Group {
  readonly rules: readonly CheckedRule[];
  /** One for each rule. Within them all, no rule has to be judged. */
  readonly thresholds?: readonly Threshold[];
}

/** One fact past its threshold has its whole group judged rule by rule. */
const MOST_THRESHOLDS = 64;

function enter(term: Term, layouts: Layouts): void {
  if (term.kind === 'fact') layouts.slotOf(term);
  const inner = term.kind === 'each' ? layouts.inside(term) : layouts;
  for (const part of subterms(term)) enter(part, term.kind === 'each' && part === term.list ? layouts : inner);
}

export function layoutOf(rules: readonly CheckedRule[], whole?: Layout): Layout {
  const layout = new Layout(whole);
  for (const { fires } of rules) enter(fires.term, new Layouts([layout]));
  return layout;
}

function occasionsOf(rules: readonly CheckedRule[]): CheckedRule[][] {
  const occasions = new Map<string, CheckedRule[]>();
  for (const rule of rules) {
    const { trigger, actions, form, from, to, mode, origin } = rule;
    const occasion = JSON.stringify([trigger, actions, form, from, to, mode === 'off', origin === 'access']);
    const members = occasions.get(occasion) ?? [];
    members.push(rule);
    occasions.set(occasion, members);
  }
  return [...occasions.values()];
}

function groupsOf(rules: readonly CheckedRule[]): Group[] {
  const thresholdsOf = ({ fires }: CheckedRule): Threshold | [] => thresholdOf(fires.term) ?? [];
  const bounded = new Set(rules.filter(({ fires }) => thresholdOf(fires.term)));
  if (bounded.size < 2) return [{ rules }];
  const others = rules.filter((rule) => !bounded.has(rule));
  const groups: Group[] = others.length > 0 ? [{ rules: others }] : [];
  for (const waiting = [...bounded]; waiting.length > 0;) {
    const some = waiting.splice(0, MOST_THRESHOLDS);
    groups.push({ rules: some, thresholds: some.flatMap(thresholdsOf) });
  }
  return groups;
}

const plans = new WeakMap<Program, Plan>();

export function planOf(program: Program): Plan {
  const plan = plans.get(program) ?? {
    layout: layoutOf(program.rules),
    groups: occasionsOf(program.rules).flatMap(groupsOf),
  };
  plans.set(program, plan);
  return plan;
}
