import { useState } from 'react';
import type { Edit } from './fields-props.js';
import { NeedsTextError, setIn } from './yaml-edit.js';

interface TextEdits {
  /** Makes all of the edits or none, and says which. */
  readonly edit: (...edits: Edit[]) => boolean;
  readonly undo?: () => void;
  readonly error?: NeedsTextError;
}

/** Edits of a form, written straight into the draft's text: there is nothing to save, and so nothing to forget. */
export function useTextEdits({ text, onChange }: { text: string; onChange: (text: string) => void }): TextEdits {
  const [past, setPast] = useState<readonly { text: string; typedIn?: string }[]>([]);
  const [error, setError] = useState<NeedsTextError>();
  const edit = (...edits: Edit[]): boolean => {
    try {
      const edited = edits.reduce((current, [path, value]) => setIn(current, path, value), text);
      // A run of typing in one place is undone as one.
      const typedIn = edits.length === 1 && typeof edits[0]?.[1] === 'string' ? edits[0][0].join('.') : undefined;
      if (edited !== text && (typedIn === undefined || typedIn !== past.at(-1)?.typedIn))
        setPast([...past, { text, typedIn }]);
      setError(undefined);
      onChange(edited);
      return true;
    } catch (fault) {
      if (!(fault instanceof NeedsTextError)) throw fault;
      setError(fault);
      return false;
    }
  };
  const last = past.at(-1);
  const undo = (): void => {
    setPast(past.slice(0, -1));
    onChange(last?.text ?? text);
  };
  return { edit, undo: last && undo, error };
}
