import { isJsonObject, type JsonObject } from '../json.js';
import { parseJson } from './collections.js';
import { Decoder } from './decoder.js';
import { DataFault, type Notify } from './fault.js';

export interface JsonLine {
  readonly line: number;
  /** Or why the line holds no object. */
  readonly value: JsonObject | DataFault;
}

const LONGEST_LINE = 2 ** 24;

/** Reads JSON Lines as `CsvReader` reads CSV: each piece gives the lines that it completes. */
export class JsonLinesReader {
  readonly #decoder: Decoder;
  #text = '';
  #line = 1;

  constructor({ encoding, notify }: { readonly encoding?: string; readonly notify?: Notify }) {
    this.#decoder = new Decoder(encoding, notify);
  }

  push(bytes: Uint8Array): JsonLine[] {
    const text = this.#decoder.push(bytes);
    // A carriage return at the very end may be the first half of a line end.
    const lines = /[\r\n]/.test(text) ? (this.#text + text).split(/\r\n|\n|\r(?!$)/) : [this.#text + text];
    this.#text = lines.pop() ?? '';
    if (this.#text.length > LONGEST_LINE) throw new DataFault('The line is longer than 16 MiB.', this.#line);
    return this.parse(lines);
  }

  end(): JsonLine[] {
    return this.parse((this.#text + this.#decoder.end()).split(/\r\n?|\n/));
  }

  private parse(texts: readonly string[]): JsonLine[] {
    return texts.flatMap((text) => {
      const line = this.#line++;
      return text.trim() === '' ? [] : { line, value: objectOf(text, line) };
    });
  }
}

function objectOf(text: string, line: number): JsonLine['value'] {
  const value = parseJson(text);
  if (isJsonObject(value)) return value;
  if (!text.trimStart().startsWith('['))
    return new DataFault(`The line is not ${value === undefined ? 'JSON' : 'an object'}.`, line);
  return new DataFault("The line starts a JSON array. Write one object a line, as jq -c '.[]' does.", line);
}
