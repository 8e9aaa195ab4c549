import type { Relationship } from '#contracts';
import type { RelationshipGraph } from '../application/ports.js';
import { placeOf, type Crossing, type Direction, type Walk } from '../domain/walk.js';

const keyOf = (direction: Direction, relation: string, node: string): string => `${direction} ${relation} ${node}`;

/** Relationships that are given whole, for deciding without a server. */
export class MemoryGraph implements RelationshipGraph {
  /** For each way out of a node: where it leads, and until when. */
  private readonly neighbours = new Map<string, Map<string, number>>();

  constructor(relationships: readonly Relationship[]) {
    for (const { from, relation, to, until } of relationships) {
      const end = until ? Date.parse(until) : Infinity;
      this.link(keyOf('forward', relation, from), to, end);
      this.link(keyOf('backward', relation, to), from, end);
    }
  }

  walk(walks: readonly Walk[], now: string, bound: number): Promise<Crossing[][]> {
    return Promise.resolve(
      walks.map((walk) => {
        const made: Crossing[] = [];
        for (const crossing of this.crossings(walk, Date.parse(now))) {
          if (made.push(crossing) > bound || crossing.arrived) break;
        }
        return made;
      }),
    );
  }

  private link(key: string, node: string, end: number): void {
    this.neighbours.set(key, (this.neighbours.get(key) ?? new Map<string, number>()).set(node, end));
  }

  private *crossings({ direction, start, goal, moves }: Walk, now: number): Iterable<Crossing> {
    // A map's iterator also visits what is added on the way, and a key that comes again keeps its place.
    const places = new Map([[placeOf(0, start), { parent: start, parentState: 0 }]]);
    for (const place of places.values()) {
      for (const { relation, next, arrives } of moves[place.parentState] ?? []) {
        const ends = this.neighbours.get(keyOf(direction, relation, place.parent));
        for (const node of arrives ? [goal] : (ends?.keys() ?? [])) {
          const end = ends?.get(node);
          if (end === undefined) continue;
          const live = now < end;
          if (live) places.set(placeOf(next, node), { parent: node, parentState: next });
          yield { ...place, node, state: next, live, arrived: live && arrives };
        }
      }
    }
  }
}
