import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** What a unit test may take from `#testing`: none of these starts a program. */
const INERT_HELPERS = new Set(['exampleFile', 'freePort', 'scratchFolder', 'until', 'WORKSPACE']);
const STARTS_PROGRAMS = new Set(['node:child_process', '#skeleton/embedded-postgres']);
const IMPORT = /^(?:import|export) (?!type )([^;']*)from '([^']+)'/gm;

/** A spec is a unit test unless it is in apps/e2e, or it or a helper in a test/ folder imports a way to start a program. */
export const isUnitTest = (path) => !path.includes('/apps/e2e/') && !canStartPrograms(path, new Set());

function canStartPrograms(path, seen) {
  if (seen.has(path) || !existsSync(path)) return false;
  seen.add(path);
  return [...readFileSync(path, 'utf8').matchAll(IMPORT)].some(([, names, from]) => {
    if (from === '#testing') return valuesIn(names).some((name) => !INERT_HELPERS.has(name));
    if (!from.startsWith('.')) return STARTS_PROGRAMS.has(from);
    const helper = join(dirname(path), from.replace(/\.js$/, '.ts'));
    return /\/src\/(.*\/)?test\//.test(helper) && canStartPrograms(helper, seen);
  });
}

const valuesIn = (names) => names.replace(/\b(type|as) \w+/g, '').match(/[\w*]+/g) ?? [];
