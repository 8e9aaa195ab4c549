import type { Commit } from '#contracts';
import { dayOf, groupedBy, oneLine, shortened } from '../text.js';

export interface Release {
  readonly name: string;
  readonly date: string;
  readonly groups: readonly { readonly title: string; readonly commits: readonly Entry[] }[];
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

const VERSION = /v?\d+\.\d+(\.\d+)*(-[\w.]+)?/;
const RELEASE_COMMIT = new RegExp(
  `^(?:(?:chore|build)(?:\\(.*\\))?: )?(?:release:? |bump version to |version )?(${VERSION.source})(?: \\[.*\\])?$`,
  'i',
);
const CONVENTIONAL = /^([a-z]+)(?:\(([^)]*)\))?(!)?: +(.+)$/i;
const MERGE = /^Merge (branch|pull request|remote-tracking|tag) /;

const BREAKING = 'Breaking changes';
const OTHER = 'Other changes';
const GROUPS = new Map([
  ['feat', 'Features'],
  ['fix', 'Fixes'],
  ['perf', 'Performance'],
  ['revert', 'Reverted'],
  ['docs', 'Documentation'],
  ...['build', 'chore', 'ci', 'refactor', 'style', 'test'].map((type) => [type, 'Maintenance'] as const),
]);
const ORDER = [...new Set([BREAKING, ...GROUPS.values(), OTHER])];

const subjectOf = ({ message }: Commit): string => oneLine(message.trim().split('\n', 1)[0] ?? '');

/** A release is marked by a tag with a version number, or else by a commit that says it is one. */
export function releasesOf(commits: readonly Commit[]): Release[] {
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
  return releases
    .filter(({ date, entries }) => date !== '' || entries.length > 0)
    .map(({ name, date, entries }) => {
      const grouped = groupedBy(entries, ({ group }) => group);
      const titleOf = (title: string): string => (title === OTHER && grouped.size === 1 ? '' : title);
      const groups = ORDER.filter((title) => grouped.has(title));
      return {
        name,
        date,
        groups: groups.map((title) => ({ title: titleOf(title), commits: grouped.get(title) ?? [] })),
      };
    });
}

function entryOf(commit: Commit): Entry {
  const line = subjectOf(commit);
  const [, type = '', scope = '', bang, rest = ''] = CONVENTIONAL.exec(line) ?? [];
  const group = GROUPS.get(type.toLowerCase());
  const note = oneLine(/^BREAKING[ -]CHANGE: ?([^]*?)(?:\n\n|$(?!\n))/m.exec(commit.message)?.[1] ?? '');
  return {
    hash: commit.hash.slice(0, 7),
    date: dayOf(commit.date),
    scope: group ? scope : '',
    subject: shortened(group ? rest : line, 300),
    note: shortened(note, 500),
    group: bang !== undefined || note !== '' ? BREAKING : (group ?? OTHER),
  };
}
