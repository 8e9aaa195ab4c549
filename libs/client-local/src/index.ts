// `bylaw-client/local`. It runs in browsers too, so nothing of Node may be reached from here. Every name is public for good.
export { LocalBylaw } from './local-bylaw.js';
export type { FollowOptions, LocalDecision, LocalOptions, LocalQuestion } from './local-bylaw.js';
export type { ModelFile, Snapshot } from './model-sources.js';
