import Big from 'big.js';
import { BUILT_IN_UNITS, MAX_CHAIN, type Units } from '../definitions/units.js';
import type { Definition } from '../format/documents.js';
import type { Site } from './site.js';

export function checkUnit(symbol: string, unit: Definition<'Unit'>, units: Units, site: Site): void {
  const { dimension, base } = unit;
  const factor = new Big(unit.factor);
  const refuse = (key: string, message: string): void => site.at(key).error('BAD_UNIT', message);
  const [builtIn, other] = [BUILT_IN_UNITS.get(symbol), units.definitionOf(base)];
  if (unit.namespace !== undefined) refuse('namespace', 'A unit belongs to the whole model, not to a namespace.');
  if (factor.lte(0)) refuse('factor', 'The factor of a unit must be more than zero.');
  else if (base === symbol && !factor.eq(1)) refuse('factor', `"${symbol}" is its own base, so its factor must be 1.`);
  else if (builtIn?.base === base && !factor.eq(builtIn.factor)) {
    refuse('factor', `"${symbol}" is built in as ${new Big(builtIn.factor).toFixed()} ${base}.`);
  }
  if (other && other.dimension.toLowerCase() !== dimension.toLowerCase()) {
    refuse('base', `"${symbol}" measures ${dimension}, but its base "${base}" measures ${other.dimension}.`);
  } else if (!units.resolve(symbol)) {
    refuse('base', `The bases of "${symbol}" run in a circle, or through more than ${MAX_CHAIN} units.`);
  }
}
