import type { ReactNode } from 'react';
import type { Tone } from './badge.js';

interface Props {
  readonly tone: Tone;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

export function Notice({ tone, actions, children }: Props): ReactNode {
  return (
    <div className={`notice tone-${tone}`} role={tone === 'block' ? 'alert' : 'status'}>
      <div>{children}</div>
      {actions && <div className="row">{actions}</div>}
    </div>
  );
}
