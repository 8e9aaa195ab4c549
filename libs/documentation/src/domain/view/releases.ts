import type { Commit } from '#contracts';
import { dayOf, groupedBy, oneLine, shortened, withoutShortcodes } from '../text.js';

export interface Release {
  readonly name: string;
  readonly date: string;
  readonly groups: readonly { readonly title: string; readonly commits: readonly Summary[] }[];
}

interface Entry {
  readonly hash: string;
  readonly date: string;
  readonly scope: string;
  readonly subject: string;
  /** Of a breaking change: what breaks. */
  readonly note: string;
  readonly group: string;
}

/** The newest of the commits that have one message. */
interface Summary extends Entry {
  readonly count: number;
  /** The date of the oldest. */
  readonly since: string;
}

export interface Changelog {
  readonly releases: readonly Release[];
  /** Messages that come again and again, as those of a bot do. They are in no release. */
  readonly recurring: readonly Summary[];
}

const RECURRING = 10;

const VERSION = /v?\d+\.\d+(\.\d+)*(-[\w.]+)?/;
const RELEASE_COMMIT = new RegExp(
  `^(?:(?:chore|build)(?:\\(.*\\))?: )?(?:release:? |bump version to |version )?(${VERSION.source})(?: \\[.*\\])?$`,
  'i',
);
const CONVENTIONAL = /^([a-z]+)(?:\(([^)]*)\))?(!)?: +(.+)$/i;
const MERGE = /^Merge (branch|pull request|remote-tracking|tag) /;

const BREAKING = 'Breaking changes';
const DEPENDENCIES = 'Dependencies';
const DEPENDENCY_UPDATE = /^\W*(bump \S+ from |bump the .* group|update dependency )/i;
const OTHER = 'Other changes';
const GROUPS = new Map([
  ['feat', 'Features'],
  ['fix', 'Fixes'],
  ['perf', 'Performance'],
  ['revert', 'Reverted'],
  ['docs', 'Documentation'],
  ...['build', 'chore', 'ci', 'refactor', 'style', 'test'].map((type) => [type, 'Maintenance'] as const),
]);
const ORDER = [...new Set([BREAKING, ...GROUPS.values(), OTHER, DEPENDENCIES])];

const subjectOf = ({ message }: Commit): string => {
  const line = oneLine(message.trim().split('\n', 1)[0] ?? '');
  return withoutShortcodes(line).trim() || line;
};

/** Equal for messages that differ only in the number of their pull request. */
const keyOf = ({ group, scope, subject, note }: Entry): string =>
  JSON.stringify([group, scope, subject.replace(/ \(#\d+\)$/, ''), note]);

function summarised(entries: readonly Entry[]): Summary[] {
  return [...groupedBy(entries, keyOf).values()].flatMap((alike) =>
    alike.slice(0, 1).map((newest) => ({ ...newest, count: alike.length, since: (alike.at(-1) ?? newest).date })),
  );
}

/** A release is marked by a tag with a version number, or else by a commit that says it is one. */
export function changelogOf(commits: readonly Commit[]): Changelog {
  const tagOf = ({ tags = [] }: Commit): string | undefined => tags.filter((tag) => VERSION.test(tag)).sort()[0];
  const tagged = new Set(commits.map((commit) => VERSION.exec(tagOf(commit) ?? '')?.[0].replace(/^v/, '')));
  let current = { name: 'Unreleased', date: '', entries: new Array<Entry>() };
  const releases = [current];
  for (const commit of commits) {
    const announced = RELEASE_COMMIT.exec(subjectOf(commit))?.[1];
    const name = tagOf(commit) ?? (tagged.has(announced?.replace(/^v/, '')) ? undefined : announced);
    if (name !== undefined) releases.push((current = { name, date: dayOf(commit.date), entries: [] }));
    if (announced === undefined && !MERGE.test(commit.message)) current.entries.push(entryOf(commit));
  }
  const recurring = summarised(releases.flatMap(({ entries }) => entries)).filter(
    ({ count, group }) => count >= RECURRING && group !== BREAKING,
  );
  const recurringKeys = new Set(recurring.map(keyOf));
  const grouped = releases.map(({ name, date, entries }) => {
    const groups = groupedBy(
      summarised(entries.filter((entry) => !recurringKeys.has(keyOf(entry)))),
      ({ group }) => group,
    );
    const titleOf = (title: string): string => (title === OTHER && groups.size === 1 ? '' : title);
    const titles = ORDER.filter((title) => groups.has(title));
    return { name, date, groups: titles.map((title) => ({ title: titleOf(title), commits: groups.get(title) ?? [] })) };
  });
  return { releases: grouped.filter(({ date, groups }) => date !== '' || groups.length > 0), recurring };
}

function entryOf(commit: Commit): Entry {
  const line = subjectOf(commit);
  const [, type = '', scope = '', bang, rest = ''] = CONVENTIONAL.exec(line) ?? [];
  const group = GROUPS.get(type.toLowerCase());
  const note = oneLine(/^BREAKING[ -]CHANGE: ?([^]*?)(?:\n\n|$(?!\n))/m.exec(commit.message)?.[1] ?? '');
  const subject = group ? rest : line;
  return {
    hash: commit.hash.slice(0, 7),
    date: dayOf(commit.date),
    scope: group ? scope : '',
    subject: shortened(subject, 300),
    note: shortened(note, 500),
    group:
      bang !== undefined || note !== '' ? BREAKING : DEPENDENCY_UPDATE.test(subject) ? DEPENDENCIES : (group ?? OTHER),
  };
}
