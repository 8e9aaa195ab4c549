import Big from 'big.js';
import fc from 'fast-check';
import { add, divide, multiply, round, subtract } from './decimal.js';

const short = fc
  .tuple(fc.oneof(fc.integer({ min: -999, max: 999 }), fc.maxSafeInteger()), fc.integer({ min: -12, max: 2 }))
  .map(([digits, exponent]) => Number(`${digits}e${exponent}`));

test('arithmetic on floats gives exactly what big.js gives', () => {
  const same = (ours, theirs: Big) => theirs.eq(ours);
  fc.assert(
    fc.property(short, short, fc.integer({ min: -3, max: 12 }), (a, b, places) => {
      const [x, product] = [new Big(a), new Big(a).times(b)];
      return (
        same(add(a, b), x.plus(b)) &&
        same(subtract(a, b), x.minus(b)) &&
        same(multiply(a, b), product) &&
        same(round(a, places, 'half_up'), x.round(places, Big.roundHalfUp)) &&
        (b === 0 || (same(divide(multiply(a, b), b), x) && same(divide(a, b), new Big(divide(x, b)))))
      );
    }),
    { numRuns: 5000, seed: 1 },
  );
});
