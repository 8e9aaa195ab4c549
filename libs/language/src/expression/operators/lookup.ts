import { array } from '../check/operand.js';
import { DECIMAL } from '../values/typed.js';
import { isValues } from '../values/value.js';
import { apply, guarded, type LanguageFunction, type Primitive } from './operator.js';

const lookingUp: Primitive = {
  name: 'look_up',
  steps: ([, keys]) => (keys?.kind === 'array' ? keys.items.length / 4 : 0),
  closure: (key, keys, values) => (frames) => {
    const [wanted, names, numbers] = [key(frames), keys(frames), values(frames)];
    return typeof wanted === 'string' && isValues(names) && isValues(numbers)
      ? numbers[names.indexOf(wanted)]
      : undefined;
  },
  rego: guarded('look_up(key, keys, values)', 'values[found[0]]', 'found := [i | some i, k in keys; k == key]'),
};

export const LOOKUP_PRIMITIVES = [lookingUp];

export const lookup: LanguageFunction = {
  parameters: ['text', "['key', ..]", '[number, ..]'],
  check: (checker, key, keys, values) => {
    const [names, numbers] = [keys.items?.map(({ term }) => term), values.items?.map(({ term }) => term)];
    if (
      !names?.every((term) => term.kind === 'constant' && typeof term.value === 'string') ||
      !numbers?.every(({ kind }) => kind === 'number') ||
      names.length !== numbers.length
    ) {
      const message = 'lookup takes a list of texts and a list of as many numbers, both written out.';
      return checker.error(keys.syntax, 'WRONG_ARGUMENTS', message);
    }
    return { term: apply(lookingUp, checker.expect(key, 'text'), array(names), array(numbers)), type: DECIMAL };
  },
  says: (key, keys, values) => `the factor for ${key} (${keys}: ${values})`,
};
