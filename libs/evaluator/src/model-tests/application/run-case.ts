import { Refusal, type CaseResult, type TestRun } from '#contracts';
import type { TestCase } from '#language';
import { secretsAt } from '../domain/blind-rules.js';
import { compare, compareRefusal, findingsOf } from '../domain/comparison.js';
import type { LocalEvaluator, LocalResult } from './local-evaluator.js';

/** The one runner of test cases, for the server and for the command line. */
export async function runCase(
  evaluator: LocalEvaluator,
  { request, expect, concealed, ...place }: TestCase,
): Promise<{ result: CaseResult; asked: LocalResult['asked']; answer?: LocalResult['answer'] }> {
  try {
    const { answer, asked } = await evaluator.ask(request, secretsAt(concealed));
    const differences = compare(expect, answer);
    const passed = differences.length === 0;
    const findings = findingsOf(answer).map(({ rule, message }) => ({ rule, message }));
    return { result: { ...place, passed, differences, ...(!passed && { findings }) }, asked, answer };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const differences = compareRefusal(expect, error);
    return { result: { ...place, passed: differences.length === 0, differences }, asked: [] };
  }
}

export function testRunOf(cases: readonly CaseResult[]): TestRun {
  const passed = cases.filter((one) => one.passed).length;
  const skipped = cases.filter((one) => one.skipped !== undefined).length;
  return { passed, failed: cases.length - passed - skipped, skipped, cases };
}
