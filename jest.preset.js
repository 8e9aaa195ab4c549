import { readFileSync } from 'node:fs';

const read = (name) => JSON.parse(readFileSync(new URL(name, import.meta.url), 'utf8'));

const aliases = Object.entries(read('tsconfig.base.json').compilerOptions.paths).map(([alias, [path]]) => [
  `^${alias}$`,
  `<rootDir>/${path}`,
]);

export default {
  testEnvironment: 'node',
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { ...read('.swcrc'), swcrc: false }] },
  moduleNameMapper: {
    ...Object.fromEntries(aliases),
    '^#chevrotain$': '<rootDir>/node_modules/chevrotain/lib/chevrotain.mjs',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
};
