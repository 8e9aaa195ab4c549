import { LIMITS, type StoredTest, type TestChange } from '#contracts';
import { decodeSource, readCases, type Diagnostic, type SourceFile } from '#language';

export interface TextFile {
  readonly path: string;
  readonly content: string;
}

/** The test files of one version, by path. */
export type Tests = ReadonlyMap<string, string>;

/** For a file that has been read without a fault. */
export function textOf(file: SourceFile): TextFile {
  return { path: file.path, content: decodeSource(file).text ?? '' };
}

export function faultsIn(files: readonly SourceFile[]): Diagnostic[] {
  const seen = new Set<string>();
  const ofPaths = files.flatMap(({ path }): Diagnostic[] => {
    const isRepeated = seen.has(path);
    seen.add(path);
    if (!isRepeated && path.length <= LIMITS.nameLength) return [];
    const message = isRepeated
      ? 'Two test files have this path.'
      : `The path of a test file may have ${LIMITS.nameLength} characters at most.`;
    return [{ severity: 'error', code: 'BAD_NAME', message, file: path, line: 1, column: 1 }];
  });
  return [...ofPaths, ...readCases(files).faults];
}

export function testChangesBetween(before: Tests, after: Tests): TestChange[] {
  return [...new Set([...before.keys(), ...after.keys()])].sort().flatMap((path): TestChange[] => {
    const [was = null, is = null] = [before.get(path), after.get(path)];
    const change = was === null ? 'added' : is === null ? 'removed' : 'changed';
    return was === is ? [] : [{ path, change, before: was, after: is }];
  });
}

export function withTestChanges(tests: Tests, changes: readonly TestChange[]): TextFile[] {
  const contents = new Map([...tests, ...changes.map(({ path, after }) => [path, after] as const)]);
  return [...contents].flatMap(([path, content]) => (content === null ? [] : [{ path, content }]));
}

export function storedTestOf(file: TextFile): StoredTest {
  return { ...file, cases: readCases([file]).cases.map(({ name }) => name) };
}
