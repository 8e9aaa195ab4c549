/** Verifying an export of the audit log, without a server. It loads neither Nest nor the database. */
export { isSigned, pemOf, publicKeysIn, SigningKey } from './domain/signing.js';
export { AuditVerifier, type AuditFault, type AuditReport } from './domain/verifier.js';
