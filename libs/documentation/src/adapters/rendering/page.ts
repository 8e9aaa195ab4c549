import type { Node } from '../../domain/markdown/tree.js';
import type { Draw } from './draw.js';
import type { Palette } from './themes.js';

/** A finished document, ready to be set as HTML or as PDF. */
export interface Page {
  readonly title: string;
  readonly nodes: readonly Node[];
  readonly palette: Palette;
  readonly draw: Draw;
  /** The comment by which a generated file is known. */
  readonly mark: string;
  readonly provenance: string;
}
