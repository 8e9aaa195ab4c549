/** Asks the run (tools/jest/global-setup.js) for something that all test files share. */
export async function shared(what: 'build' | 'postgres'): Promise<string> {
  const response = await fetch(`${process.env.BYLAW_TEST_SHARED}/${what}`);
  const answer = await response.text();
  if (!response.ok) throw new Error(`The test run has no ${what}: ${answer}`);
  return answer;
}
