import { availableParallelism } from 'node:os';
import config from './jest.config.js';

// Unit tests start no servers, so they can have every core.
export default { ...config, filter: '<rootDir>/tools/jest/unit-filter.cjs', maxWorkers: availableParallelism() };
