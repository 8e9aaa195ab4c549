import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.spec.ts', '**/test/**/*.ts', 'libs/testing/**/*.ts', 'apps/e2e/**/*.ts'];
const FRAMEWORKS = ['@nestjs/*', 'typeorm', 'pg', 'kafkajs', 'fastify'];
const NODE_IO = ['fs', 'fs/promises', 'net', 'http', 'https', 'child_process', 'worker_threads'].map(
  (m) => `node:${m}`,
);

/** Which kinds of project (Nx tags) each kind may import. A context is absent from its own list on purpose. */
const MAY_IMPORT = {
  language: [],
  contracts: ['language'],
  client: ['contracts', 'language'],
  skeleton: ['skeleton', 'client', 'contracts', 'language'],
  feature: ['skeleton', 'contracts', 'language'],
  context: ['feature', 'skeleton', 'contracts', 'language'],
  console: ['client', 'contracts', 'language'],
  app: ['context', 'client', 'skeleton', 'contracts', 'language'],
};

const BOUNDARIES = {
  '@nx/enforce-module-boundaries': [
    'error',
    {
      // The command line loads each command's libraries only when it runs.
      checkDynamicDependenciesExceptions: ['#.*'],
      depConstraints: Object.entries(MAY_IMPORT).map(([kind, kinds]) => ({
        sourceTag: `kind:${kind}`,
        onlyDependOnLibsWithTags: kinds.map((other) => `kind:${other}`),
      })),
    },
  ],
};

const forbid = (files, message, names) => ({
  files,
  ignores: TESTS,
  rules: {
    'no-restricted-imports': [
      'error',
      // A leading # would start a comment in these gitignore-style patterns.
      { patterns: [{ group: names.map((name) => name.replace(/^#/, '\\#')), message }] },
    ],
  },
});

export default defineConfig(
  globalIgnores(['dist', 'coverage', '.nx', '**/.bylaw']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, plugins: { '@nx': nx }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts', '**/*.tsx'],
    ignores: TESTS,
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      ...BOUNDARIES,
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      // Ports are abstract classes only to serve as injection tokens: any object of their shape will do.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  { files: ['apps/console/src/**'], ignores: TESTS, extends: [reactHooks.configs.flat.recommended] },
  {
    files: TESTS,
    extends: [typescript.configs.recommended],
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }] },
  },
  forbid(['libs/language/**/*.ts'], 'The language is pure: no framework and no I/O. Its parser is #chevrotain.', [
    ...FRAMEWORKS,
    ...NODE_IO,
    'chevrotain',
  ]),
  forbid(['libs/*/src/**/domain/**/*.ts'], 'The domain is pure and imports nothing from the layers around it.', [
    ...FRAMEWORKS,
    ...NODE_IO,
    '**/application/**',
    '**/adapters/**',
    '#skeleton/**',
  ]),
  forbid(['libs/*/src/**/application/**/*.ts'], 'Use cases reach the outside through ports.', [
    ...FRAMEWORKS.filter((name) => name !== '@nestjs/*'),
    ...NODE_IO,
    '**/adapters/**',
    '#skeleton/database',
    '#skeleton/http',
    '#skeleton/policy/adapters',
  ]),
);
