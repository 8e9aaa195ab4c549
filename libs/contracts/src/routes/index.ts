import { analyticsRoutes } from './analytics.js';
import { approvalRoutes } from './approvals.js';
import { decisionRoutes } from './decisions.js';
import { distributionRoutes } from './distribution.js';
import { documentationRoutes } from './documentation.js';
import { dslRoutes } from './dsl.js';
import { guidanceRoutes } from './guidance.js';
import { modelRoutes } from './model.js';
import { platformRoutes } from './platform.js';
import { relationshipRoutes } from './relationships.js';
import { replayRoutes } from './replays.js';
import { versionRoutes } from './versions.js';
import { workbenchRoutes } from './workbench.js';

export { sourceFilesSchema } from './model.js';
export { eventFeedRoute, healthSchema, type EventFeedRoute } from './platform.js';

/** Every operation, by its OpenAPI operation id. */
export const routes = {
  ...dslRoutes,
  ...modelRoutes,
  ...versionRoutes,
  ...workbenchRoutes,
  ...decisionRoutes,
  ...approvalRoutes,
  ...relationshipRoutes,
  ...guidanceRoutes,
  ...replayRoutes,
  ...analyticsRoutes,
  ...documentationRoutes,
  ...platformRoutes,
  ...distributionRoutes,
};
