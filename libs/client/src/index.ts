// Runs wherever `fetch` does. What needs Node is under nest/, typeorm/ and prisma/. Every name here is public for good.
export { publicRoutes as routes, type Ballot, type Finding, type HistoryEntry, type Page } from '#contracts';
export type { IncomingFile, Received } from './answer.js';
export { BylawClient } from './client.js';
export type { ClientOptions, PinnedOptions, PublishOptions, StoredRecord } from './client.js';
export type {
  Approval,
  ApprovalQuery,
  HistoryQuery,
  PolicyResult,
  Publication,
  Reconciliation,
  TableEvaluation,
} from './client.js';
export { BylawDeniedError } from './decision.js';
export type { Actor, Decision, FailedItem, FailedOpen, Judged, Override, Question } from './decision.js';
export { BylawError, BylawUnreachableError, type ErrorDetail } from './errors.js';
export { jsonUpload } from './request.js';
export type { CallArguments, CallOptions, Exchange } from './transport.js';
