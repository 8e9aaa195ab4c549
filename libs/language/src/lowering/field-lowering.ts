import type { Site } from '../checking/site.js';
import type { Expression } from '../expression/index.js';
import type { FieldDefinition } from '../format/field.js';
import type { Controls } from '../format/governance.js';
import type { BuiltIn, Structure } from './structure.js';
import type { Target } from './target.js';

export type RenderEffect = 'hiddenBy' | 'lockedBy' | 'demandedBy';

/** One field or member while its controls are lowered. */
export interface ControlLowering {
  readonly name: string;
  readonly target: Target;
  readonly controls: Controls;
  readonly entity: Structure;
  /** Where its controls stand. */
  readonly site: Site;
  /** Adds a rule, and for each effect a twin for `before_render` that fires on the condition given. */
  readonly add: (rule: BuiltIn, effects?: Partial<Record<RenderEffect, Expression>>) => void;
}

export interface FieldLowering extends ControlLowering {
  readonly definition: FieldDefinition;
}
