import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { Refusal, type Relationship } from '#contracts';
import { counted, type Position } from '#language';
import type { EngineName } from '#skeleton/policy/ports';
import { EXIT, usageError } from '../failure.js';
import { findFiles, readModelFiles, type ModelFiles } from '../shared/model-files.js';
import { modelOf } from '../shared/model.js';
import { respond, styled, type Line, type OutputFlags } from '../shared/output.js';
import { coverageOf, type Coverage } from './coverage.js';
import { LocalEvaluator, sharedRelationships, type LocalResult } from './local-evaluator.js';
import { compare, compareRefusal, findingsOf, type Difference } from './test-comparison.js';
import { readCases, type TestCase } from './test-format.js';

export interface TestFlags extends OutputFlags {
  readonly engine: EngineName;
  readonly relationships?: string;
  readonly controls?: true;
  readonly requireCoverage?: true;
}

interface Result extends Position {
  readonly name: string;
  readonly passed: boolean;
  readonly differences: readonly Difference[];
  /** Of a case that failed: what each rule that fired had to say. */
  readonly findings?: readonly { readonly rule: string; readonly message: string }[];
}

export async function test(paths: readonly string[], flags: TestFlags): Promise<void> {
  const { files, tests } = await modelAndTests(paths);
  const model = modelOf(files);
  const cases = readCases(tests);
  const evaluator = await LocalEvaluator.on(model, flags.engine);
  const relationships = await sharedRelationships(flags.relationships);
  const runs = [];
  for (const testCase of cases) runs.push(await run(evaluator, testCase, relationships));

  const results = runs.map(({ result }) => result);
  const failed = results.filter(({ passed }) => !passed);
  const coverage = coverageOf(
    model.programs(),
    runs.flatMap(({ asked }) => asked),
    flags.controls ?? false,
  );
  const ok = failed.length === 0 && !(flags.requireCoverage && coverage.uncovered.length > 0);
  if (!ok) process.exitCode = EXIT.failure;
  const totals = { passed: results.length - failed.length, failed: failed.length };
  respond(flags, { ok, engine: flags.engine, ...totals, cases: results, coverage }, () => [
    ...failed.flatMap(describeFailure),
    ...describeCoverage(coverage),
    [
      styled(
        ok ? 'green' : 'red',
        `${counted(results.length, 'case')} on ${flags.engine}: ${totals.passed} passed, ${totals.failed} failed.`,
      ),
    ],
  ]);
}

/** A model that is named alone is joined by `<its name>.test.yaml`, and a test file by the model in its folder. */
async function modelAndTests(paths: readonly string[]): Promise<Pick<ModelFiles, 'files' | 'tests'>> {
  const named = await findFiles(paths);
  const folders = named.tests.length > 0 ? [...new Set(named.tests.map(({ path }) => dirname(path)))] : paths;
  const { files } = named.files.length > 0 ? named : await readModelFiles(folders);
  const beside = files.flatMap(({ path }) =>
    ['yaml', 'yml', 'json'].map((end) => path.replace(/(\.\w+)?$/, `.test.${end}`)),
  );
  const { tests } =
    named.files.length > 0
      ? await findFiles([...named.tests.map(({ path }) => path), ...beside.filter(existsSync)])
      : named;
  if (tests.length > 0) return { files, tests };
  throw usageError(`There is no *.test.yaml in ${paths.join(', ')}. "bylaw init" writes one to start from.`);
}

async function run(
  evaluator: LocalEvaluator,
  { request, expect, ...place }: TestCase,
  relationships: readonly Relationship[] | undefined,
): Promise<{ result: Result; asked: LocalResult['asked'] }> {
  try {
    const { answer, asked } = await evaluator.ask(request, relationships);
    const differences = compare(expect, answer);
    const passed = differences.length === 0;
    const findings = findingsOf(answer).map(({ rule, message }) => ({ rule, message }));
    return { result: { ...place, passed, differences, ...(!passed && { findings }) }, asked };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const differences = compareRefusal(expect, error);
    return { result: { ...place, passed: differences.length === 0, differences }, asked: [] };
  }
}

function describeFailure({ file, line, column, name, differences, findings = [] }: Result): Line[] {
  const shown = (value: unknown): string => (value === undefined ? '(nothing)' : JSON.stringify(value));
  return [
    [styled('bold', `${file}:${line}:${column}: `), styled('red', 'FAIL'), ` ${name}`],
    ...differences.flatMap(({ path, expected, actual }): Line[] => [
      `  ${path}`,
      [styled('green', `    expected  ${shown(expected)}`)],
      [styled('red', `    actual    ${shown(actual)}`)],
    ]),
    ...findings.map(({ rule, message }): Line => [styled('dim', `  Finding ${rule}: ${message}`)]),
    '',
  ];
}

function describeCoverage({ rules, covered, uncovered }: Coverage): Line[] {
  return [
    `Coverage: ${covered} of ${counted(rules, 'rule')} seen both firing and passing.`,
    ...uncovered.map(({ rule, fired, passed }): Line => {
      const unseen = [...(fired ? [] : ['firing']), ...(passed ? [] : ['passing'])];
      return ['  ', styled('yellow', rule), ` was never seen ${unseen.join(' or ')}`];
    }),
  ];
}
