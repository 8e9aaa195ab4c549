import { flag, number } from './kinds.js';

export const analyticsSettings = {
  BYLAW_ANALYTICS: flag().default(true).describe('Whether reports are kept, in the data folder.'),
  BYLAW_ANALYTICS_MEMORY: number()
    .int()
    .min(128)
    .default(128)
    .describe('MiB that DuckDB may use. Larger queries spill to the data folder.'),
};
