import { subterms, type Term } from '../expression/checked.js';
import { Layout, Layouts } from '../expression/run/layout.js';
import type { CheckedRule, Program } from '../program/program.js';

/** What a program's Rego and its input must agree on. */
export interface Plan {
  readonly layout: Layout;
  /** Rules that apply on the same occasions, so that a decision needs all of a group or none of it. */
  readonly groups: readonly (readonly CheckedRule[])[];
}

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

function groupsOf(rules: readonly CheckedRule[]): CheckedRule[][] {
  const groups = new Map<string, CheckedRule[]>();
  for (const rule of rules) {
    const { trigger, actions, form, from, to, mode, origin } = rule;
    const occasion = JSON.stringify([trigger, actions, form, from, to, mode === 'off', origin === 'access']);
    const group = groups.get(occasion) ?? [];
    group.push(rule);
    groups.set(occasion, group);
  }
  return [...groups.values()];
}

const plans = new WeakMap<Program, Plan>();

export function planOf(program: Program): Plan {
  const plan = plans.get(program) ?? { layout: layoutOf(program.rules), groups: groupsOf(program.rules) };
  plans.set(program, plan);
  return plan;
}
