import type { Outline, Preview } from '#contracts';
import type { Json } from '#language';

export interface FormProps {
  /** The draft. A form changes it with `useTextEdits`, and keeps no copy of its own. */
  readonly text: string;
  readonly documents: readonly Json[];
  /** From the last check that found no error. */
  readonly outlines: readonly Outline[];
  /** From the last check. */
  readonly diagnostics: Preview['diagnostics'];
  /** The rule that the link asked for. */
  readonly rule: string | null;
  readonly onChange: (text: string) => void;
}
