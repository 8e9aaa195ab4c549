import type { Read } from './facts.js';
import type { ValueType } from './value-type.js';

/** An expression with its names and types resolved. It is plain JSON, so it travels between services. */
export interface CheckedExpression {
  /** The expression in its canonical spelling. */
  readonly text: string;
  readonly type: ValueType;
  readonly reads: readonly Read[];
}
