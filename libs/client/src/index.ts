// Runs wherever `fetch` does. What needs Node is under nest/ and typeorm/.
export { routes, type Ballot, type Finding, type Page } from '#contracts';
export type { IncomingFile, Received } from './answer.js';
export * from './client.js';
export * from './decision.js';
export { BylawError, BylawUnreachableError, type ErrorDetail } from './errors.js';
export { jsonUpload } from './request.js';
export type { CallArguments, CallOptions, Exchange, TransportOptions } from './transport.js';
