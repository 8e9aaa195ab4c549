import type { Model } from '#language';

export interface Version {
  readonly semanticVersion: number;
  readonly createdAt: Date;
  /** Null for version 1, the empty model. */
  readonly author: string | null;
  readonly changedConcepts: readonly string[];
  readonly changedPolicies: readonly string[];
  readonly restoredFrom: number | null;
}

/** The model as it stands at one version. */
export interface Snapshot {
  readonly version: Version;
  readonly model: Model;
}
