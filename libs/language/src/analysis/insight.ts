import type { JsonObject } from '../json.js';
import type { CheckedRule } from '../program/program.js';
import type { Records } from './subject.js';

interface AboutRule {
  readonly rule: CheckedRule;
  /** A request on which the rule fires. It has been evaluated. */
  readonly example?: JsonObject;
}

/** Something that is proven of a program, for all records or for the valid ones. */
export type Insight =
  | (AboutRule & { readonly kind: 'never-fires' | 'never-true' | 'always-fires'; readonly records: Records })
  | (AboutRule & { readonly kind: 'repeats' | 'implied'; readonly records: Records; readonly by: CheckedRule })
  | (AboutRule & { readonly kind: 'rival-refresh'; readonly records: Records; readonly by: CheckedRule })
  | {
      readonly kind: 'impassable';
      readonly records: Records;
      /** Absent for a step from any state. */
      readonly from?: string;
      readonly to: string;
      /** On each such change, one of these fires. */
      readonly by: readonly CheckedRule[];
    };
