import type { Site } from '../checking/site.js';
import type { FieldDefinition } from '../format/field.js';
import type { Controls } from '../format/governance.js';
import type { BuiltIn, Structure } from './structure.js';

export type RenderEffect = 'hiddenBy' | 'lockedBy' | 'demandedBy';

/** One field while its controls are lowered. */
export interface FieldLowering {
  readonly name: string;
  readonly definition: FieldDefinition;
  readonly controls: Controls;
  readonly entity: Structure;
  /** Where its controls stand. */
  readonly site: Site;
  /** Adds a rule. With `render`, also its twin for `before_render`, which fires on `render.when`. */
  readonly add: (rule: BuiltIn, render?: { readonly effect: RenderEffect; readonly when: BuiltIn['fires'] }) => void;
}
