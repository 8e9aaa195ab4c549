/** How to end what a test file has started and not yet ended. */
export const leftovers = new Set<() => Promise<unknown>>();

// For tools/jest/environment.js, which stands outside the test file's modules.
Object.assign(globalThis, { bylawLeftovers: leftovers });
