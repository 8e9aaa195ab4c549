import config from './jest.config.js';

export default { ...config, filter: '<rootDir>/tools/jest/unit-filter.cjs' };
