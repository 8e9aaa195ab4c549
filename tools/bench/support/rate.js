const ROUND_MS = 120;

/** Decisions a second. An engine that answers at once is not made to wait for a promise. */
export async function rateOf({ inputs, decide, atOnce = 1 }) {
  const answers = new Array(inputs.length);
  const share = async (_, first) => {
    for (let index = first; index < inputs.length; index += atOnce) {
      const answer = decide(inputs[index]);
      answers[index] = answer instanceof Promise ? await answer : answer;
    }
  };
  const started = performance.now();
  let passes = 0;
  for (; performance.now() - started < ROUND_MS; passes++) await Promise.all(Array.from({ length: atOnce }, share));
  return (passes * inputs.length) / ((performance.now() - started) / 1000);
}
