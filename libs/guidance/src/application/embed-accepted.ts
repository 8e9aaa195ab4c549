import { InputRefused, type Vector } from './ports.js';

/** Any working endpoint embeds this. */
export const PROBE_TEXT = 'Bylaw';

type Embed = (texts: readonly string[]) => Promise<Vector[]>;

/** A vector for each text that the endpoint takes. A refused batch is halved until the texts at fault stand alone. */
export async function embedAccepted(texts: readonly string[], embed: Embed): Promise<(Vector | undefined)[]> {
  try {
    return await embed(texts);
  } catch (error) {
    if (!(error instanceof InputRefused)) throw error;
  }
  if (texts.length === 1) {
    // A wrong model name is refused in the same way. That is an outage, and no reason to skip every text.
    await embed([PROBE_TEXT]);
    return [undefined];
  }
  const half = Math.ceil(texts.length / 2);
  return [...(await embedAccepted(texts.slice(0, half), embed)), ...(await embedAccepted(texts.slice(half), embed))];
}
