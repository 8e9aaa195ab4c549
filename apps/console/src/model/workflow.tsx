import { useId, useMemo, type ReactNode } from 'react';
import type { OutlinedRule } from '#contracts';
import { conceptLink } from '../navigation/links.js';
import { useWidth } from '../ui/use-width.js';
import { useVersionInAddress } from './use-version-in-address.js';
import { layOut, LINE_HEIGHT, STATE_HEIGHT, type Flow } from './workflow-layout.js';

interface Props {
  readonly entity: string;
  readonly workflow: Flow;
  readonly rules: readonly OutlinedRule[];
}

/** From left to right where that fits, and otherwise downward: it is never shrunk until it cannot be read. */
export function Workflow({ entity, workflow, rules }: Props): ReactNode {
  const at = useVersionInAddress();
  const [measure, room] = useWidth();
  const arrow = useId();
  const [across, down] = useMemo(
    () => [layOut(workflow, rules, 'LR'), layOut(workflow, rules, 'TB')] as const,
    [workflow, rules],
  );
  const { width, height, states, steps } = room === 0 || across.width <= room ? across : down;
  const inWords = `Starts at ${workflow.initial}. ${steps.map(({ from, to }) => `From ${from} to ${to}.`).join(' ')}`;
  return (
    <div ref={measure} className="workflow" role="group" aria-label={inWords} tabIndex={0}>
      <svg width={width} height={height}>
        <marker id={arrow} viewBox="0 0 8 8" refX={8} refY={4} markerWidth={6} markerHeight={6} orient="auto">
          <path d="M0 0 8 4 0 8z" />
        </marker>
        {steps.map(({ line }, index) => (
          <path key={index} className="line" d={line} markerEnd={`url(#${arrow})`} />
        ))}
        {steps.flatMap(({ x, y, guards }, step) =>
          guards.map(({ id }, index) => (
            <a key={`${step} ${id}`} className="guard" href={conceptLink(entity, id, at)} aria-label={id}>
              <text x={x} y={y + (index - (guards.length - 1) / 2) * LINE_HEIGHT}>
                {id}
              </text>
            </a>
          )),
        )}
        {states.map(({ name, x, y, width: breadth, isInitial, isFinal }) => (
          <g key={name} className={isInitial ? 'state initial' : 'state'} transform={`translate(${x} ${y})`}>
            <rect x={-breadth / 2} y={-STATE_HEIGHT / 2} width={breadth} height={STATE_HEIGHT} rx={isFinal ? 18 : 7} />
            <text>{name}</text>
          </g>
        ))}
      </svg>
    </div>
  );
}
