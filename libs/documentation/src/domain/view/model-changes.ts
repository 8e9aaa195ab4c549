import { listed, type ConceptDiff } from '#language';
import type { Frozen } from '#contracts';
import { listAt, textAt } from '../loose.js';
import { asCode, dayOf, groupedBy, unique } from '../text.js';

export interface ModelVersion {
  readonly version: number;
  readonly createdAt: string;
  readonly author: string | null;
  readonly restoredFrom: number | null;
  readonly changes: readonly Change[];
}

interface Change extends Pick<ConceptDiff, 'name' | 'type' | 'change'> {
  /** For a changed concept, what changed; for a new one, the rules that came with it. */
  readonly details: string;
}

const MOST_DETAILS = 12;

const PARTS: readonly (readonly [RegExp, string])[] = [
  [/^governance\.rules\[(.*?)\](?=$|\.)/, 'the rule'],
  [/^governance\.escalations\[(.*?)\](?=$|\.)/, 'the escalation'],
  [/^governance\.fields\.([^.]+)/, 'the controls on'],
  [/^fields\.([^.]+)/, 'the field'],
  [/^(?:governance\.)?([^.]+)/, 'its'],
];

type Diff = Frozen<ConceptDiff>;

function describe({ path, before, after }: Diff['differences'][number]): string[] {
  return PARTS.flatMap(([pattern, noun]) => {
    const [whole, name = ''] = pattern.exec(path) ?? [];
    const verb =
      whole !== path ? 'changed' : before === undefined ? 'added' : after === undefined ? 'removed' : 'changed';
    return whole === undefined ? [] : `${verb} ${noun} ${noun === 'its' ? name : asCode(name)}`;
  }).slice(0, 1);
}

/** A first rule arrives as a whole `governance` section, which is named by the rules in it. */
function unfolded(difference: Diff['differences'][number]): Diff['differences'] {
  const side = difference.before === undefined ? 'after' : 'before';
  const rules = difference.path === 'governance' ? listAt(difference[side], 'rules') : [];
  const named = rules.map((rule) => ({ path: `governance.rules[${textAt(rule, 'id')}]`, [side]: rule }));
  return named.length > 0 ? named : [difference];
}

export function changesOf(diffs: readonly Diff[]): Change[] {
  return diffs.map(({ name, type, change, differences }) => {
    const all = differences.flatMap(unfolded);
    const rules = all.flatMap(({ path }) => /^governance\.rules\[(.*)\]$/.exec(path)?.[1] ?? []).map(asCode);
    const parts = change === 'changed' ? unique(all.flatMap(describe)) : rules;
    const rest = parts.length - MOST_DETAILS;
    const text = listed(rest > 0 ? [...parts.slice(0, MOST_DETAILS), `${rest} more`] : parts);
    const details =
      change === 'changed' || text === '' ? text : `with the ${rules.length > 1 ? 'rules' : 'rule'} ${text}`;
    return { name, type, change, details };
  });
}

/** With `names`, only the changes of those concepts, and only the versions that have some. */
export function modelChangesView(history: readonly ModelVersion[], names?: ReadonlySet<string>): object[] {
  return history.flatMap(({ createdAt, changes, ...version }) => {
    const shown = changes.filter(({ name }) => names?.has(name) ?? true);
    const groups = groupedBy(shown, ({ change }) => change);
    const [added = [], changed = [], removed = []] = (['added', 'changed', 'removed'] as const).map((key) =>
      groups.get(key),
    );
    return names && shown.length === 0 ? [] : { ...version, date: dayOf(createdAt), added, changed, removed };
  });
}
