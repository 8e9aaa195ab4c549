import { lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { isForeign } from '#contracts';
import { CommandError } from '../failure.js';

/** A repository may come from a stranger's pull request, so no symbolic link in it is followed, to read or to write. */

const statOf = (path: string): ReturnType<typeof lstatSync> => lstatSync(path, { throwIfNoEntry: false });

export const exists = (path: string): boolean => statOf(path) !== undefined;

export function readPlainFile(path: string): Buffer | undefined {
  return statOf(path)?.isFile() ? readFileSync(path) : undefined;
}

/** UTF-8, or the UTF-16 that Windows tools write, which begins with a byte-order mark. */
export const decodeText = (bytes: Uint8Array = new Uint8Array()): string =>
  new TextDecoder({ 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0] ?? 0]).decode(bytes);

/** Whole or not at all, and only if it differs. Answers whether it did. */
export function replaceFile(path: string, content: Uint8Array): boolean {
  if (readPlainFile(path)?.equals(content)) return false;
  const draft = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, content, { flag: 'wx' });
  renameSync(draft, path);
  return true;
}

export function requireNoLinks(root: string, steps: readonly string[]): void {
  const link = steps
    .map((_, index) => join(root, ...steps.slice(0, index + 1)))
    .find((path) => statOf(path)?.isSymbolicLink());
  if (link !== undefined) throw new CommandError(`${link} is a symbolic link. Name the real folder with --out.`);
}

interface Rules {
  readonly folder: string;
  readonly patterns: Ignore;
}

function rulesIn(folder: string, file = '.gitignore'): Rules[] {
  const text = readPlainFile(join(folder, file))?.toString();
  return text === undefined
    ? []
    : [{ folder, patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(text) }];
}

/** Those of the folders above, as far as the root of the repository. Outside a repository there are none. */
function inheritedRules(folder: string): Rules[] | undefined {
  const git = statOf(join(folder, '.git'));
  if (git) return git.isDirectory() ? rulesIn(folder, '.git/info/exclude') : [];
  const above = dirname(folder) === folder ? undefined : inheritedRules(dirname(folder));
  return above && [...above, ...rulesIn(dirname(folder))];
}

const slashed = (path: string): string => path.split(sep).join('/');

/** The paths of a project's own files that Git would not ignore. */
export function listFiles(root: string): string[] {
  function walk(folder: string, inherited: readonly Rules[]): string[] {
    const rules = [...inherited, ...rulesIn(folder)];
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const absolute = join(folder, entry.name);
      const from = (base: string): string => slashed(relative(base, absolute)) + (entry.isDirectory() ? '/' : '');
      const verdicts = rules.map((rule) => rule.patterns.test(from(rule.folder)));
      if (isForeign(from(root)) || verdicts.findLast(({ ignored, unignored }) => ignored || unignored)?.ignored)
        return [];
      // A submodule is another project, and may or may not be checked out.
      if (entry.isDirectory()) return exists(join(absolute, '.git')) ? [] : walk(absolute, rules);
      return entry.isFile() ? [from(root)] : [];
    });
  }
  return walk(root, inheritedRules(root) ?? []).sort();
}
