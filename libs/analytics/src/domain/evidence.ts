import type { CheckedRule } from '#language';

/** How many logged decisions were of one kind, under one version. */
export interface Traffic {
  readonly entity: string;
  readonly version: number;
  readonly checkpoint: string;
  readonly action: string;
  readonly form: string | null;
  readonly from: string | null;
  readonly to: string | null;
  readonly decisions: number;
}

/** What one rule did under one version. */
export interface RuleRecord {
  readonly entity: string;
  readonly rule: string;
  readonly version: number;
  readonly hits: number;
  readonly indeterminate: number;
  readonly cases: number;
  readonly overridden: number;
}

export interface Evidence {
  readonly traffic: readonly Traffic[];
  readonly records: readonly RuleRecord[];
}

export type Conduct = Record<'applied' | 'hits' | 'indeterminate' | 'cases' | 'overridden', number>;

/** What a rule of `entity` has done from `sinceVersion` on. */
export function conductOf(rule: CheckedRule, entity: string, sinceVersion: number, evidence: Evidence): Conduct {
  const counts = (item: Traffic | RuleRecord): boolean => item.entity === entity && item.version >= sinceVersion;
  const records = evidence.records.filter((record) => record.rule === rule.id && counts(record));
  const traffic = evidence.traffic.filter((kind) => counts(kind) && surelyApplies(rule, kind));
  return {
    applied: total(traffic, 'decisions'),
    hits: total(records, 'hits'),
    indeterminate: total(records, 'indeterminate'),
    cases: total(records, 'cases'),
    overridden: total(records, 'overridden'),
  };
}

function total<Key extends string>(items: readonly Readonly<Record<Key, number>>[], key: Key): number {
  return items.reduce((sum, item) => sum + item[key], 0);
}

/** It errs toward no, so that a sample is never larger than the truth. */
function surelyApplies(rule: CheckedRule, { checkpoint, action, form, from, to }: Traffic): boolean {
  const isPartOfCommit = rule.trigger === 'before_validate' || rule.trigger === 'before_transition';
  if (checkpoint !== rule.trigger && !(isPartOfCommit && checkpoint === 'before_commit')) return false;
  if (rule.form !== undefined && form !== null && form !== rule.form) return false;
  if (!admits(rule.actions, action) || !admits(rule.from, from) || !admits(rule.to, to)) return false;
  return rule.trigger !== 'before_transition' || from !== null || rule.to !== undefined;
}

function admits(named: readonly string[] | undefined, name: string | null): boolean {
  return named === undefined || (name !== null && named.includes(name));
}
