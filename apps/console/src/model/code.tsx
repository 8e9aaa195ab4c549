import type { ReactNode } from 'react';

/** Enough for the YAML and the Rego that Bylaw writes itself: comments, quoted text, and keys or keywords. */
const TOKENS = {
  YAML: /(^\s*#.*$)|("(?:[^"\\\n]|\\.)*")|((?<=^[ -]*)[^\s:"'-][^\s:]*(?=:(?: |$)))/gm,
  Rego: /(^\s*#.*$)|("(?:[^"\\\n]|\\.)*")|(\b(?:package|import|if|else|some|every|in|not|default)\b)/gm,
};

/** `split` gives the text between two tokens, and then each group. */
const CLASSES = [undefined, 'comment', 'quoted', 'keyword'];

export function Code({ label, text }: { label: keyof typeof TOKENS; text: string }): ReactNode {
  return (
    <pre className="code" tabIndex={0} role="group" aria-label={label}>
      {text.split(TOKENS[label]).map(
        (piece, index) =>
          piece && (
            <span key={index} className={CLASSES[index % CLASSES.length]}>
              {piece}
            </span>
          ),
      )}
    </pre>
  );
}
