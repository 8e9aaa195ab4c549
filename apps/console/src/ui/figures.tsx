import type { ReactNode } from 'react';
import type { Tone } from './badge.js';

export interface Figure {
  readonly label: string;
  readonly value: string;
  readonly note?: string;
  readonly tone?: Tone;
  readonly href?: string;
}

export function Figures({ figures }: { figures: readonly Figure[] }): ReactNode {
  return (
    <div className="figures">
      {figures.map(({ label, value, note, tone, href }) => (
        <a key={label} href={href}>
          <span className={tone && `key tone-${tone}`}>{label}</span>
          <span>
            <strong>{value}</strong> {note}
          </span>
        </a>
      ))}
    </div>
  );
}
