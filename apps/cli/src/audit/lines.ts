import { Decoder } from '#language/csv';

const LINE_END = /\r\n?|\n/;

export interface Line {
  readonly number: number;
  /** Undefined if it is not JSON. */
  readonly value: unknown;
}

/** JSON Lines of any length, a chunk's worth at a time. Blank lines are left out. */
export async function* jsonLinesOf(chunks: AsyncIterable<Uint8Array>): AsyncIterable<readonly Line[]> {
  const decoder = new Decoder();
  let [begun, number] = ['', 0];
  const parse = (texts: readonly string[]): Line[] =>
    texts.flatMap((text) => {
      number += 1;
      return text.trim() === '' ? [] : { number, value: jsonIn(text) };
    });
  for await (const chunk of chunks) {
    const texts = decoder.push(chunk).split(LINE_END);
    texts[0] = begun + (texts[0] ?? '');
    begun = texts.pop() ?? '';
    yield parse(texts);
  }
  yield parse((begun + decoder.end()).split(LINE_END));
}

export function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
