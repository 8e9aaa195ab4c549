import Big from 'big.js';
import type { Concepts } from '../model/concept.js';
import { definitionOf } from '../model/definition.js';
import { findConcept, localNameOf } from '../model/naming.js';

export interface Unit {
  readonly symbol: string;
  /** Absent for a unit that is declared nowhere. It converts to nothing but itself. */
  readonly dimension?: string;
  /** Units convert into each other when they share this one. */
  readonly base: string;
  /** How many of the base make one of this. */
  readonly factor: Big;
}

export interface UnitDefinition {
  readonly dimension: string;
  readonly base: string;
  readonly factor: string | number;
}

function family(dimension: string, base: string, factors: Record<string, string> = {}): [string, UnitDefinition][] {
  return Object.entries({ [base]: '1', ...factors }).map(([symbol, factor]) => [symbol, { dimension, base, factor }]);
}

/** Each currency is its own base: money converts only at a rate that the model declares. */
export const BUILT_IN_UNITS: ReadonlyMap<string, UnitDefinition> = new Map([
  ...family('Mass', 'kg', { g: '0.001', lb: '0.45359237' }),
  ...family('Length', 'm', { cm: '0.01', in: '0.0254' }),
  ...family('Volume', 'L', { mL: '0.001' }),
  ...family('Time', 's', { ns: '1e-9', us: '1e-6', ms: '0.001', min: '60', h: '3600' }),
  ...family('Count', 'units', { items: '1' }),
  ...family('Count', 'percent'),
  ...['USD', 'EUR', 'GBP'].flatMap((currency) => family('Currency', currency)),
]);

export const MAX_CHAIN = 16;

/** The built-in units and those of a model. */
export class Units {
  constructor(private readonly concepts: Concepts) {}

  definitionOf(symbol: string): UnitDefinition | undefined {
    const concept = findConcept(this.concepts, { type: 'Unit', name: symbol });
    const typed = definitionOf(concept);
    return typed?.type === 'Unit' ? typed.body : BUILT_IN_UNITS.get(symbol);
  }

  /** Undefined where the chain of bases never ends, which the check of a Unit reports. */
  resolve(symbol: string): Unit | undefined {
    let [base, factor] = [symbol, new Big(1)];
    for (let step = 0; step <= MAX_CHAIN; step += 1) {
      const definition = this.definitionOf(base);
      if (!definition || definition.base === base) {
        return { symbol, dimension: this.definitionOf(symbol)?.dimension, base, factor };
      }
      [base, factor] = [definition.base, factor.times(definition.factor)];
    }
    return undefined;
  }

  get(symbol: string): Unit {
    const unit = this.resolve(symbol);
    return unit?.factor.gt(0) ? unit : { symbol, base: symbol, factor: new Big(1) };
  }

  /** Every unit that converts to `base`, in a fixed order. */
  familyOf(base: string): Unit[] {
    const declared = [...this.concepts.values()].filter(({ type }) => type === 'Unit').map(localNameOf);
    const symbols = [...new Set([base, ...BUILT_IN_UNITS.keys(), ...declared])].sort();
    return symbols.map((symbol) => this.get(symbol)).filter((unit) => unit.base === base);
  }
}

export function describeUnit({ symbol, dimension }: Unit): string {
  return `${symbol} (${dimension ?? 'not a declared unit'})`;
}

const Precise = Big();
Precise.DP = 100;

/** The amount in another unit of the same base, if a decimal holds it exactly. */
export function convertExactly(amount: Big.BigSource, from: Unit, to: Unit): Big | undefined {
  const inBase = new Precise(amount).times(from.factor);
  const converted = inBase.div(to.factor);
  return converted.times(to.factor).eq(inBase) ? converted : undefined;
}
