import { distance } from 'fastest-levenshtein';
import { FUNCTIONS } from '../operators/index.js';

/** These name a concept of the model, and are written out before or while an expression is checked. */
const OF_THE_MODEL = ['enum', 'pattern', 'metric', 'quantity', 'convert'];

/** What other languages call our functions, in lower case and without underscores. */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  len: ['length', 'strlen'],
  count: ['size'],
  avg: ['average', 'mean'],
  ceil: ['ceiling', 'roundup'],
  floor: ['rounddown'],
  lower: ['tolower', 'lowercase', 'tolowercase'],
  upper: ['toupper', 'uppercase', 'touppercase'],
  trim: ['strip'],
  concat: ['concatenate'],
  substring: ['substr', 'slice', 'mid'],
  coalesce: ['ifnull', 'nvl', 'default'],
  unique: ['distinct'],
  today: ['currentdate'],
  weekday: ['dayofweek'],
  add_days: ['dateadd'],
  days_between: ['datediff'],
  years_between: ['age'],
};

const lettersOf = (name: string): string => Array.from(name).sort().join('');

/** One slip in a short name, or two in a long one. Two letters that changed places are one slip. */
function isNear(typed: string, name: string): boolean {
  const allowed = name.length > 6 || lettersOf(typed) === lettersOf(name) ? 2 : 1;
  return distance(typed, name) <= allowed;
}

export function adviceOnFunction(typed: string): string {
  const names = [...Object.keys(FUNCTIONS), ...OF_THE_MODEL].sort();
  const meant =
    names.find((name) => OTHER_NAMES[name]?.includes(typed.replaceAll('_', ''))) ??
    names.filter((name) => isNear(typed, name)).sort((a, b) => distance(typed, a) - distance(typed, b))[0];
  return meant === undefined ? `The functions are ${names.join(', ')}.` : `Did you mean "${meant}"?`;
}
