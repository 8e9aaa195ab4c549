import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { runCase } from '#evaluator/judging';
import { counted, readCases } from '#language';
import { EXIT, usageError } from '../failure.js';
import { faultyFiles } from '../shared/diagnostics.js';
import { findFiles, readModelFiles, type ModelFiles } from '../shared/model-files.js';
import { modelOf } from '../shared/model.js';
import { respond, styled, type Line, type OutputFlags } from '../shared/output.js';
import { coverageOf, type Coverage } from './coverage.js';
import { localEvaluatorOf, type JudgingFlags } from './local-evaluator.js';
import { describeTableCoverage, tableCoverageOf } from './table-coverage.js';
import { describeFailure } from './test-results.js';

export interface TestFlags extends OutputFlags, JudgingFlags {
  readonly controls?: true;
  readonly requireCoverage?: true;
}

export async function test(paths: readonly string[], flags: TestFlags): Promise<void> {
  const { files, tests } = await modelAndTests(paths);
  const model = modelOf(files);
  const { cases, faults } = readCases(tests);
  if (faults.length > 0) throw faultyFiles(faults, tests, 'The tests cannot be read.');
  const evaluator = await localEvaluatorOf(model, flags);
  const runs = [];
  for (const testCase of cases) runs.push({ ...(await runCase(evaluator, testCase)), table: testCase.request.table });

  const results = runs.map(({ result }) => result);
  const failed = results.filter(({ passed }) => !passed);
  const coverage = coverageOf(
    model.programs(),
    runs.flatMap(({ asked }) => asked),
    flags.controls ?? false,
  );
  const tables = tableCoverageOf(model.programs(), runs);
  const isCovered = coverage.uncovered.length === 0 && tables.every(({ unhit }) => unhit.length === 0);
  const ok = failed.length === 0 && (isCovered || !flags.requireCoverage);
  if (!ok) process.exitCode = EXIT.failure;
  const totals = { passed: results.length - failed.length, failed: failed.length };
  respond(
    flags,
    {
      ok,
      engine: flags.engine,
      ...totals,
      cases: results,
      coverage: { ...coverage, ...(tables.length > 0 && { tables }) },
    },
    () => [
      ...failed.flatMap(describeFailure),
      ...describeCoverage(coverage),
      ...tables.map(describeTableCoverage),
      [
        styled(
          ok ? 'green' : 'red',
          `${counted(results.length, 'case')} on ${flags.engine}: ${totals.passed} passed, ${totals.failed} failed.`,
        ),
      ],
    ],
  );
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

function describeCoverage({ rules, covered, uncovered }: Coverage): Line[] {
  return [
    `Coverage: ${covered} of ${counted(rules, 'rule')} seen both firing and passing.`,
    ...uncovered.map(({ rule, fired, passed }): Line => {
      const unseen = [...(fired ? [] : ['firing']), ...(passed ? [] : ['passing'])];
      return ['  ', styled('yellow', rule), ` was never seen ${unseen.join(' or ')}`];
    }),
  ];
}
