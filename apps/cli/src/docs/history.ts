import { spawnSync } from 'node:child_process';
import { withoutSecrets, type Commit } from '#contracts';
import { CommandError } from '../failure.js';

const MOST_COMMITS = 5000;
const LONGEST_MESSAGE = 2000;

export interface History {
  /** Newest first, without those that changed nothing but generated documents. */
  readonly commits: readonly Commit[];
  /** The newest commit that changed a generated document. */
  readonly lastRecorded: string | undefined;
  readonly isShallow: boolean;
}

function git(root: string, ...args: string[]): string | undefined {
  const settings = ['log.showSignature=false', 'log.follow=false', 'core.quotePath=false'].flatMap((one) => [
    '-c',
    one,
  ]);
  const { status, stdout } = spawnSync('git', [...settings, '--literal-pathspecs', ...args], {
    cwd: root,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  return status === 0 ? stdout : undefined;
}

/** A folder that is in no repository, or one without commits, has an empty history. */
export function readHistory(root: string, generated: readonly string[]): History {
  const [shallow, prefix] =
    git(root, 'rev-parse', '--is-shallow-repository', '--show-prefix', 'HEAD')?.split('\n') ?? [];
  if (prefix === undefined) return { commits: [], lastRecorded: undefined, isShallow: false };
  const log = (...args: string[]): string[] => {
    const output = git(root, 'log', '--no-color', '--encoding=UTF-8', ...args);
    if (output === undefined) throw new CommandError(`The history of ${root} could not be read with git log.`);
    return output.split('\0').slice(1);
  };

  const own = new Set(generated.map((path) => prefix + path));
  const touching = (
    own.size > 0 ? log('--format=%x00%H', '--name-only', '--full-diff', '--no-merges', '--', ...generated) : []
  )
    .map((entry) => entry.split('\n').filter(Boolean))
    .map(([hash = '', ...paths]) => ({ hash, paths }));
  const onlyGenerated = new Set(
    touching.filter(({ paths }) => paths.every((path) => own.has(path))).map(({ hash }) => hash),
  );

  const entries = log(
    ...['--format=%x00%H%n%cI%n%D%n%B', '--decorate=short', '--decorate-refs=refs/tags/'],
    ...[`--max-count=${MOST_COMMITS + onlyGenerated.size}`, '--', ...(prefix === '' ? [] : ['.'])],
  );
  return {
    commits: without(entries.map(commitOf), onlyGenerated).slice(0, MOST_COMMITS),
    lastRecorded: touching[0]?.hash,
    isShallow: shallow === 'true',
  };
}

function commitOf(entry: string): Commit {
  const [hash = '', date = '', decoration = '', ...lines] = entry.split('\n');
  const tags = [...decoration.matchAll(/tag: ([^\s,]+)/g)].map(([, tag = '']) => tag);
  return {
    hash,
    date,
    tags,
    message: withoutSecrets(lines.join('\n').trim()).slice(0, LONGEST_MESSAGE).toWellFormed(),
  };
}

/** The tags of a commit that is left out pass to the one before it, so that no release is lost. */
export function without(commits: readonly Commit[], hashes: ReadonlySet<string>): Commit[] {
  let carried: string[] = [];
  return commits.flatMap((commit) => {
    const tags = [...carried, ...(commit.tags ?? [])];
    carried = hashes.has(commit.hash) ? tags : [];
    return hashes.has(commit.hash) ? [] : [{ ...commit, tags }];
  });
}
