/** What a caller can state, where a file does not show it. */
export type Setting = 'encoding' | 'separator' | 'decimal' | 'dates';

/** Why a file cannot be read, or could be read in two ways. */
export class DataFault extends Error {
  override readonly name = 'DataFault';

  constructor(
    message: string,
    readonly line?: number,
    readonly settledBy?: Setting,
  ) {
    super(message);
  }
}

/** Told of each liberty that a reader takes, so that none is taken in silence. */
export type Notify = (notice: string) => void;
