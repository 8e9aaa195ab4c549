/** A write that could not be put to Bylaw, and is refused for that reason. */
export class BylawUnjudgedError extends Error {
  override readonly name = 'BylawUnjudgedError';

  constructor(entity: string, reason: string) {
    super(`Bylaw cannot judge this write to ${entity}: ${reason}`);
  }
}
