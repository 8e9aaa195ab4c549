import { canonicalJson } from '../../json.js';
import { shown } from '../check/checker.js';
import { array, constant, INVALID, isPath, textLiteral, viewed, type Operand, type Typed } from '../check/operand.js';
import type { FactTerm } from '../checked.js';
import type { ValueType } from '../value-type.js';
import { ANY, DATETIME, DECIMAL, memberType, TEXT } from '../values/typed.js';
import { isMembers, isValues, type Value } from '../values/value.js';
import { apply, ternary, type LanguageFunction, type Primitive } from './operator.js';

/** The member that a list of keys leads to. Where there is none: the third operand, or unknown if that is null. */
export const memberAt: Primitive = {
  name: 'member_at',
  closure: ternary((object, keys, absent) => {
    if (!isValues(keys) || !keys.every((key) => typeof key === 'string')) return undefined;
    const member = keys.reduce<Value>((parent, key) => (isMembers(parent) ? parent.get(key) : undefined), object);
    return member === undefined ? (absent ?? undefined) : member;
  }),
  rego: `member_at(members, keys, absent) := unknown if {
	some key in keys
	not is_string(key)
} else := object.get(members, keys, unknown) if {
	absent == null
} else := object.get(members, keys, absent)`,
};

const WIDEST: Partial<Record<ValueType['kind'], ValueType>> = { number: DECIMAL, text: TEXT, instant: DATETIME };

/** What any key may give: the type that all declared members share. */
function typeOfMembers(object: ValueType): ValueType {
  const [first, ...others] = object.kind === 'object' ? Object.values(object.members) : [];
  if (!first || others.some(({ kind }) => kind !== first.kind)) return ANY;
  if (others.every((type) => canonicalJson(type) === canonicalJson(first))) return first;
  return WIDEST[first.kind] ?? ANY;
}

function holderOf(object: Operand): Typed['member'] {
  return object.member ?? (isPath(object) ? { object: { ...object.term, holder: object.type }, keys: [] } : undefined);
}

export const get: LanguageFunction = {
  parameters: ['object', 'key'],
  check: (checker, object, key) => {
    if (checker.expect(object, 'object') === INVALID.term) return INVALID;
    const holder = holderOf(object);
    if (!holder) {
      return checker.error(object.syntax, 'WRONG_ARGUMENTS', `Expected a field or a fact, but found ${shown(object)}.`);
    }
    const name = textLiteral(key);
    const type = name === undefined ? typeOfMembers(object.type) : memberType(object.type, name);
    const keys = [...holder.keys, checker.expect(key, 'text')];
    const members: FactTerm = { ...holder.object, type, keyed: keys.length };
    const from = (fact: FactTerm) => apply(memberAt, fact, array(keys), constant(fact.view === 'kind' ? 'null' : null));
    return {
      term: from(members),
      type,
      member: { object: holder.object, keys },
      readAs: (reading) =>
        from(
          reading === 'kind' || reading === 'comparable'
            ? viewed(members, reading)
            : checker.dateFact(members, reading),
        ),
    };
  },
  says: (object, key) => `the entry of ${object} for ${key}`,
};
