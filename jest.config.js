import preset from './jest.preset.js';

export default {
  ...preset,
  roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/examples'],
  testMatch: ['**/*.spec.ts'],
  // Only to end a test that hangs, so it is far above what a slow machine needs.
  testTimeout: 300_000,
  maxWorkers: 2,
  globalSetup: '<rootDir>/tools/jest/global-setup.js',
  globalTeardown: '<rootDir>/tools/jest/global-teardown.js',
  testEnvironment: '<rootDir>/tools/jest/environment.js',
};
