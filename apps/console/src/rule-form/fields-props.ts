import type { Outline } from '#contracts';
import type { Json } from '#language';
import type { Name } from '../workbench/vocabulary.js';
import type { Path } from './yaml-edit.js';

/** A place in the rule, and its new value. `undefined` removes it. */
export type Edit = readonly [path: Path, value: Json | undefined];

/** What each part of the form is given. */
export interface FieldsProps {
  readonly rule: Json;
  readonly outline: Outline;
  readonly names: readonly Name[];
  /** Makes all of the edits or none, and says which. */
  readonly edit: (...edits: Edit[]) => boolean;
}

/** The format has no empty lists of names: the key is left out. */
export const orNothing = (names: readonly string[]): Json | undefined => (names.length > 0 ? names : undefined);
