import type { FactTerm } from '../expression/checked.js';
import { NO_FACTS, type Facts, type Read } from '../expression/facts.js';
import type { Slot } from '../expression/run/layout.js';
import { kindOf, typedValue } from '../expression/run/views.js';
import type { ValueType } from '../expression/value-type.js';
import { ANY, typeFault } from '../expression/values/typed.js';
import type { Value } from '../expression/values/value.js';
import type { Json } from '../json.js';
import { samplesAround, type Landmarks } from './samples.js';

/** One value that a variable may take. */
export interface Sample {
  /** For a path: what stands there, if anything. */
  readonly json?: Json;
  readonly isWellTyped: boolean;
  /** What operators see of it: through a slot for a path, and by position for anything else. */
  readonly operand: (place: Slot | number) => Value;
}

/** Variables are taken to be independent. That admits more cases than there are, so no proof is lost by it. */
export interface Variable {
  /** For a path. Any other variable stands for something that the analysis does not look into. */
  readonly path?: Read;
  readonly samples: (landmarks: Landmarks) => readonly Sample[];
}

const given = (...operands: Value[]): Sample => ({
  isWellTyped: true,
  operand: (place) => (typeof place === 'number' ? operands[place] : undefined),
});

const VERDICTS = [given(true), given(false), given(undefined)];
const SAME_OR_NOT = [given('a', 'a'), given('a', 'b')];
const RELATIONS = [given(0, 0), given(0, 1), given(1, 0), ...SAME_OR_NOT, given(undefined, undefined)];

/** A condition that may be true, false or unknown for reasons of its own. */
export const opaqueCondition = (): Variable => ({ samples: () => VERDICTS });

/** A value that is worked out, such as a sum, and compared with constants. */
export const opaqueValue = (): Variable => ({
  samples: (landmarks) => [...samplesAround(landmarks).map((json) => given(typedValue(json, ANY))), given(undefined)],
});

/** Two values that are compared with each other. Those of `changed` are always known. */
export const opaquePair = (areKnown: boolean): Variable => ({ samples: () => (areKnown ? SAME_OR_NOT : RELATIONS) });

/** Undefined unless it is a path that the caller sets as it likes. */
export function pathOf({ root, segments }: FactTerm): Read | undefined {
  if (root === 'action' || root === 'now') return { source: root, segments };
  const isSent = root === 'record' || root === 'previous' || root === 'context' || root === 'actor';
  return isSent && segments.length > 0 ? { source: root, segments } : undefined;
}

/** A value at a path, read as the engines read it. */
class PathSample implements Sample {
  #slot: Slot | undefined;
  #value: Value;

  constructor(
    private readonly path: Read,
    readonly json: Json | undefined,
    readonly isWellTyped: boolean,
  ) {}

  operand(place: Slot | number): Value {
    if (typeof place === 'number') return undefined;
    if (place !== this.#slot) [this.#slot, this.#value] = [place, place.read(factsWith(this.path, this.json))];
    return this.#value;
  }
}

export function pathVariable(path: Read, type: ValueType): Variable {
  // Most samples are the same for every question about the path.
  const known = new Map<Json | undefined, Sample>();
  const sampleOf = (json?: Json): Sample => {
    let sample = known.get(json);
    if (!sample) known.set(json, (sample = new PathSample(path, json, typeFault(json, type) === undefined)));
    return sample;
  };
  const parent = new PathSample({ ...path, segments: path.segments.slice(0, -1) }, 0, true);
  const underNoObject: Sample = { isWellTyped: true, operand: (place) => parent.operand(place) };
  const missing = path.segments.length > 1 ? [sampleOf(), underNoObject] : [sampleOf()];
  const isCertain = certaintyAbout(path);
  return {
    path,
    samples: (landmarks) => {
      const values = samplesAround(landmarks);
      if (isCertain) return values.filter(isCertain).map(sampleOf);
      const all = values.map(sampleOf).concat(missing);
      return all.filter(({ isWellTyped }) => isWellTyped).concat(all.filter(({ isWellTyped }) => !isWellTyped));
    },
  };
}

/** What is true of a path in every decision. */
function certaintyAbout({ source, segments }: Read): ((json: Json) => boolean) | undefined {
  if (source === 'now') return (json) => kindOf(json) === 'datetime';
  const isName = source === 'action' || (source === 'actor' && segments.length === 1 && segments[0] === 'id');
  return isName ? (json) => typeof json === 'string' : undefined;
}

function factsWith({ source, segments }: Read, json: Json | undefined): Facts {
  const root = segments.reduceRight<Json | undefined>((inner, name) => ({ [name]: inner }), json);
  return { ...NO_FACTS, [source]: root };
}
