import type { ReactNode } from 'react';
import type { PathTrace } from '#contracts';

interface PathNode {
  /** The relation that leads here from the stop before. */
  readonly by?: string;
  readonly broken?: boolean;
  readonly node: string;
}

/** The nodes in order, with the gap where there is no path. */
function nodesOf({ from, to, steps, endsAt }: PathTrace): PathNode[] {
  const start = steps[0]?.from ?? endsAt?.node;
  if (start === undefined) return [];
  const walked = steps.map((step) => ({ by: step.relation, node: step.to }));
  if (!endsAt) return [{ node: start }, ...walked];
  const gap = { by: endsAt.relation, broken: true };
  return endsAt.direction === 'forward'
    ? [{ node: start }, ...walked, { ...gap, node: to ?? '?' }]
    : [{ node: from ?? '?' }, { ...gap, node: start }, ...walked];
}

export function Path({ trace }: { trace: PathTrace }): ReactNode {
  const stops = nodesOf(trace);
  return (
    <figure className="path">
      {stops.length > 0 && (
        <ol>
          {stops.map(({ by, broken, node }, index) => (
            <li key={index}>
              {by && <span className={broken ? 'step broken' : 'step'}>{broken ? `no ${by}` : by}</span>}
              <code>{node}</code>
            </li>
          ))}
        </ol>
      )}
      <figcaption className="quiet small">{trace.summary}</figcaption>
    </figure>
  );
}
