import type { ReactNode } from 'react';
import { adviceOnNumber } from './typed-number.js';

interface Props {
  /** For the input's `aria-describedby`. */
  readonly id: string;
  readonly text: string;
  readonly onChoose: (number: string) => void;
}

export function NumberHint({ id, text, onChoose }: Props): ReactNode {
  const advice = adviceOnNumber(text);
  return (
    <div id={id} className="number-hint" aria-live="polite">
      {advice && <span>{advice.message}</span>}
      {advice?.readings.map((number) => (
        <button key={number} type="button" className="button" onClick={() => onChoose(number)}>
          Use {number}
        </button>
      ))}
    </div>
  );
}
