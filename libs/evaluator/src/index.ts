export { signingKeysIn } from './audit/adapters/signing-keys.js';
export { EvaluatorModule } from './evaluator.module.js';
