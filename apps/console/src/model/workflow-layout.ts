import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';
import type { Outline, OutlinedRule } from '#contracts';

export type Flow = NonNullable<Outline['workflow']>;

interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Diagram {
  readonly width: number;
  readonly height: number;
  readonly states: readonly (Point & { name: string; width: number; isInitial: boolean; isFinal: boolean })[];
  readonly steps: readonly (Point & { from: string; to: string; line: string; guards: readonly OutlinedRule[] })[];
}

export const STATE_HEIGHT = 36;
export const LINE_HEIGHT = 18;

/** Near enough, for the diagram's type sizes. Scripts from Hangul on are about twice as wide. */
const widthOf = (text: string): number => (text.length + text.replace(/[^\u1100-\uffff]/g, '').length) * 6.8;

function guardsOf(rules: readonly OutlinedRule[], step: Flow['transitions'][number]): OutlinedRule[] {
  return rules.filter(
    ({ origin, trigger, mode, from, to }) =>
      origin === 'written' &&
      mode !== 'off' &&
      (trigger === 'before_transition' || Boolean(from ?? to)) &&
      (from?.includes(step.from) ?? true) &&
      (to?.includes(step.to) ?? true),
  );
}

export function layOut(flow: Flow, rules: readonly OutlinedRule[], rankdir: 'LR' | 'TB'): Diagram {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir, nodesep: 28, edgesep: 20, ranksep: 52, marginx: 8, marginy: 8 });
  // By position: the library keeps nodes in a plain object, where a state called `constructor` would go astray.
  const idOf = (state: string): string => `s${flow.states.indexOf(state)}`;
  for (const name of flow.states) graph.setNode(idOf(name), { width: widthOf(name) + 40, height: STATE_HEIGHT });
  // To stay in a state is no step.
  const steps = flow.transitions
    .filter(({ from, to }) => from !== to)
    .map((step) => ({ ...step, guards: guardsOf(rules, step) }));
  for (const { from, to, guards } of steps) {
    const width = Math.max(0, ...guards.map(({ id }) => widthOf(id)));
    graph.setEdge(idOf(from), idOf(to), { width, height: guards.length * LINE_HEIGHT, labelpos: 'c' });
  }
  layout(graph);
  const { width = 0, height = 0 } = graph.graph();
  return {
    width,
    height,
    states: flow.states.map((name) => {
      const { x = 0, y = 0, width: breadth } = graph.node(idOf(name));
      const isFinal = !steps.some(({ from }) => from === name);
      return { name, x, y, width: breadth, isInitial: name === flow.initial, isFinal };
    }),
    steps: steps.map((step) => {
      const { x = 0, y = 0, points = [] } = graph.edge(idOf(step.from), idOf(step.to));
      return { ...step, x, y, line: curveThrough(points) };
    }),
  };
}

/** Straight at both ends, and rounded at each bend between. */
function curveThrough(points: readonly Point[]): string {
  const parts = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0) return `M${x},${y}`;
    return next ? `Q${x},${y} ${(x + next.x) / 2},${(y + next.y) / 2}` : `L${x},${y}`;
  });
  return parts.join(' ');
}
