import { CircleCheck, CircleX, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { counted } from '#language/constants';
import type { Diagnostic, Place } from './editor-setup.js';
import type { Check } from './use-check.js';

const LOOKS = {
  error: { icon: CircleX, tone: 'block' },
  warning: { icon: TriangleAlert, tone: 'warn' },
  info: { icon: Info, tone: 'accent' },
} as const;

interface Props {
  readonly check: Check;
  readonly path: string;
  readonly onChoose: (place: Place) => void;
}

export function Problems({ check: { last, current }, path, onChoose }: Props): ReactNode {
  const diagnostics = last?.diagnostics ?? [];
  return (
    <footer className="problems">
      <p className="row" role="status">
        {current && diagnostics.length === 0 && <CircleCheck className="tone-allow" />}
        {current ? summaryOf(diagnostics) : 'Checking…'}
      </p>
      {diagnostics.map((diagnostic, index) => {
        const { severity, message, suggestion, file, line } = diagnostic;
        const { icon: Icon, tone } = LOOKS[severity];
        return (
          <button key={index} onClick={() => onChoose(diagnostic)}>
            <Icon className={`tone-${tone}`} role="img" aria-label={severity} />
            <span>
              {message} {suggestion}
            </span>
            {file === path && <span className="quiet whole">Line {line}</span>}
          </button>
        );
      })}
    </footer>
  );
}

function summaryOf(diagnostics: readonly Diagnostic[]): string {
  const tallies = (['error', 'warning'] as const).flatMap((kind) => {
    const { length } = diagnostics.filter(({ severity }) => severity === kind);
    return length > 0 ? counted(length, kind) : [];
  });
  return tallies.join(', ') || 'No problems';
}

/** In place of a tool that needs a draft without errors. */
export function FixErrorsNotice(): ReactNode {
  return <p className="nothing">First finish the draft. Its problems are listed under it.</p>;
}
