import type { Origin } from '#contracts';
import type { Model } from '#language';

export interface Version {
  readonly semanticVersion: number;
  readonly createdAt: Date;
  /** Null for version 1, the empty model. */
  readonly author: string | null;
  readonly changedConcepts: readonly string[];
  readonly changedPolicies: readonly string[];
  readonly changedTests: readonly string[];
  readonly restoredFrom: number | null;
  readonly reason: string | null;
  /** Null for the versions of releases that did not record it. */
  readonly origin: Origin | null;
  readonly proposalId: string | null;
  readonly reviewers: readonly string[];
  readonly emergency: boolean;
}

/** The model as it stands at one version. */
export interface Snapshot {
  readonly version: Version;
  readonly model: Model;
}
