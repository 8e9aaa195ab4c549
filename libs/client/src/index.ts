export { routes } from '#contracts';
export type { IncomingFile, Received } from './answer.js';
export { BylawClient } from './client.js';
export { BylawError, BylawUnreachableError, type ErrorDetail } from './errors.js';
export { jsonUpload } from './request.js';
export type { CallArguments, CallOptions, Exchange, TransportOptions } from './transport.js';
