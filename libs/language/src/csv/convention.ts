import { DataFault, type Setting } from './fault.js';

/** What a text means: under each convention in which it means something. */
export type Readings<Choice extends string, Value> = Partial<Record<Choice, Value>>;

/**
 * A way of writing that a file does not state, such as its decimal mark. A cell that can be read in one way only is
 * evidence for it, and settles the cells that can be read in two.
 */
export class Convention<Choice extends string> {
  readonly #evidence = new Map<Choice, string>();
  #settled: { readonly choice: Choice; readonly text: string; readonly line: number } | undefined;

  constructor(
    private readonly setting: Setting,
    private readonly choices: readonly [Choice, Choice],
    private readonly given?: Choice,
  ) {}

  witness(readings: Readings<Choice, unknown>, text: string, line: number): void {
    const [first, second] = this.choices;
    if (this.given || (readings[first] === undefined) === (readings[second] === undefined)) return;
    const choice = readings[first] === undefined ? second : first;
    if (this.#evidence.has(choice)) return;
    const shown = `"${text}" in line ${line}`;
    this.#evidence.set(choice, shown);
    if (this.#settled && this.#settled.choice !== choice) {
      const message = `"${this.#settled.text}" can be read in two ways, and the file has both: see ${shown}.`;
      throw new DataFault(message, this.#settled.line, this.setting);
    }
  }

  /** Undefined where the text means nothing. `usual` holds for as long as there is no evidence. */
  choose<Value>(readings: Readings<Choice, Value>, text: string, line: number, usual?: Choice): Value | undefined {
    if (this.given) return readings[this.given];
    this.witness(readings, text, line);
    const [first, second] = [readings[this.choices[0]], readings[this.choices[1]]];
    if (first === undefined || second === undefined || first === second) return first ?? second;
    const [choice = usual, rival] = this.#evidence.keys();
    if (choice === undefined || rival !== undefined) {
      const why = rival
        ? `the file has both ways: ${[...this.#evidence.values()].join(', ')}`
        : 'no other cell shows which';
      throw new DataFault(`"${text}" may be ${String(first)} or ${String(second)}, and ${why}.`, line, this.setting);
    }
    this.#settled ??= { choice, text, line };
    return readings[choice];
  }
}
