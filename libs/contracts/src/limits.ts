const MIB = 1024 * 1024;

export const LIMITS = {
  decisionBytes: MIB,
  changeBytes: 16 * MIB,
  batchBytes: 16 * MIB,
  projectBytes: 64 * MIB,
  batchItems: 1000,
  /** Additions and removals in one request. */
  relationshipChanges: 50_000,
  nesting: 64,
  /** The work of one decision on lists: about what fits in the memory of the WASM engine. */
  listSteps: 5_000_000,
  findingItems: 100,
  /** Of one value in an explanation, in characters of JSON. */
  quotedValue: 1000,
  pageSize: 1000,
  /** Ids, names and keys end up in indexes and headers. */
  nameLength: 255,
} as const;
