import type { ReactNode } from 'react';
import type { Chart } from './charts.js';

export function Legend({ series }: Pick<Chart<never>, 'series'>): ReactNode {
  return (
    <ul className="legend">
      {series.map(([title, tone]) => (
        <li key={title} className={`key tone-${tone}`}>
          {title}
        </li>
      ))}
    </ul>
  );
}
