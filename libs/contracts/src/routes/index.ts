import { analyticsRoutes } from './analytics.js';
import { approvalRoutes } from './approvals.js';
import { auditPeerRoutes, auditRoutes } from './audit.js';
import { decisionRoutes } from './decisions.js';
import { documentationRoutes } from './documentation.js';
import { dslRoutes } from './dsl.js';
import { guidanceRoutes } from './guidance.js';
import { modelRoutes } from './model.js';
import { peerRoutes } from './peers.js';
import { platformRoutes } from './platform.js';
import { proposalRoutes } from './proposals.js';
import { relationshipRoutes } from './relationships.js';
import { replayRoutes } from './replays.js';
import { tableRoutes } from './tables.js';
import { versionRoutes } from './versions.js';
import { workbenchRoutes } from './workbench.js';

export { sourceFilesSchema } from './model.js';
export { eventFeedRoute, type EventFeedRoute } from './peers.js';
export { healthSchema } from './platform.js';
export { tableQuestionSchema } from './tables.js';

/** The API, by OpenAPI operation id. These names are public, through the SDK too. */
export const publicRoutes = {
  ...dslRoutes,
  ...modelRoutes,
  ...versionRoutes,
  ...workbenchRoutes,
  ...proposalRoutes,
  ...decisionRoutes,
  ...tableRoutes,
  ...approvalRoutes,
  ...auditRoutes,
  ...relationshipRoutes,
  ...guidanceRoutes,
  ...replayRoutes,
  ...analyticsRoutes,
  ...documentationRoutes,
  ...platformRoutes,
};

export const routes = { ...publicRoutes, ...peerRoutes, ...auditPeerRoutes };
