import Module, { createRequire } from 'node:module';

const NEST = /^@nestjs\/(common|core)(\/|$)/;

/**
 * Beside an application with another version of Nest, npm keeps Bylaw's Nest in Bylaw's folder, and yet may put
 * `@nestjs/cqrs` at the top, where it finds the application's. Nest knows its providers by their classes, so two
 * copies cannot work together. In this process, every `require` of Nest gets Bylaw's.
 */
export function useOwnNest() {
  const own = new Module('bylaw');
  own.paths = createRequire(import.meta.url).resolve.paths('@nestjs/core');
  // Node 20 has no public hook for `require`.
  const resolveFilename = Module._resolveFilename;
  Module._resolveFilename = (request, parent, ...rest) =>
    resolveFilename.call(Module, request, NEST.test(request) ? own : parent, ...rest);
}
