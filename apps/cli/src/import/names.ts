const LONGEST_NAME = 190;

/** Hands out names that the model format accepts, each only once. */
export class Names {
  readonly #taken: Set<string>;

  constructor(reserved: readonly string[] = []) {
    this.#taken = new Set(reserved);
  }

  /** A name that is taken gains `_`, which records need not send: keys are matched without it. */
  claim(wanted: string): string {
    let name =
      wanted
        .slice(0, LONGEST_NAME)
        .toWellFormed()
        .replace(/\p{Cc}/gu, ' ')
        .trim() || '_';
    while (this.#taken.has(name.normalize())) name += '_';
    this.#taken.add(name.normalize());
    return name;
  }
}
