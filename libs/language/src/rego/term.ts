import { isConstant, type EachTerm, type Term } from '../expression/checked.js';
import { oneOf } from '../expression/operators/equality.js';
import { primitiveNamed } from '../expression/operators/index.js';
import { allOf, anyOf, both, either } from '../expression/operators/logic.js';
import { constantValue } from '../expression/run/compile.js';
import { joinOf, loopOf, type Join } from '../expression/run/join.js';
import { Layouts, type Layout } from '../expression/run/layout.js';
import { isShared, shapeOf } from '../expression/run/sharing.js';
import { regoNameOf } from '../tables/rego.js';
import { bracketed, regoScalar, regoString } from './text.js';

type Application = Extract<Term, { kind: 'apply' }>;

interface Place {
  readonly layouts: Layouts;
  /** The Rego variable that holds the current item at each depth. */
  readonly variables: ReadonlyMap<number, string>;
  readonly nesting: number;
}

const CONNECTIVES = [both.name, either.name, allOf.name, anyOf.name];

/** In terms. Skipping an operand of `and` or `or` takes a function, which pays from this size on. */
const WORTH_SKIPPING = 8;
/** A longer list of constants is built once for a decision, where a rule first needs it. */
const MOST_INLINE = 3;
/** Comparing with so many constants, one by one, is quicker than building a set of them. */
const MOST_COMPARED = 8;

const STRINGS = /"(?:[^"\\]|\\.)*"/g;

/** `opa check --strict` refuses a variable that is not used. */
const uses = (rego: string, variable: string): boolean =>
  new RegExp(`\\b${variable}\\b`).test(rego.replace(STRINGS, ''));

const withFacts = (rego: string): string => (uses(rego, 'facts') ? `${rego} if {\n\tfacts := given\n}` : rego);

/** Writes the terms of one module, and gathers the definitions that they share. */
export class TermWriter {
  readonly definitions: string[] = [];
  readonly #names = new Map<string, string>();
  readonly #top: Place;

  constructor(layout: Layout) {
    this.#top = { layouts: new Layouts([layout]), variables: new Map(), nesting: 0 };
  }

  /** A function from the facts to the condition's verdict. */
  condition(name: string, term: Term): string {
    const value = `${this.earlyExitOf(term)}verdict(${this.write(term, this.#top)})`;
    return `${name}(${uses(value, 'facts') ? 'facts' : '_'}) := ${value}`;
  }

  /** The name of a definition, given as what follows that name. Equal ones are written once. */
  private define(stem: string, rest: string): string {
    let name = this.#names.get(rest);
    if (name === undefined) {
      this.#names.set(rest, (name = `${stem}_${this.#names.size + 1}`));
      this.definitions.push(name + rest);
    }
    return name;
  }

  private write(term: Term, place: Place): string {
    switch (term.kind) {
      case 'fact': {
        const item = typeof term.root === 'number' ? place.variables.get(term.root) : undefined;
        return `get(${item ?? 'facts'}, ${regoString(place.layouts.slotOf(term).name)})`;
      }
      case 'table':
        return regoNameOf(term);
      case 'each':
        return this.loop(term, place);
      case 'array': {
        const array = this.array(term.items, place);
        return term.items.length > MOST_INLINE && term.items.every(isConstant)
          ? this.define('list', ` := ${array}`)
          : array;
      }
      case 'apply':
        // WASM remembers the value of a Rego rule, and works it out only if it is asked for.
        return isShared(term, place.nesting > 0)
          ? this.define('shared', ` := ${withFacts(this.application(term, this.#top))}`)
          : this.application(term, place);
      default: {
        const value = constantValue(term);
        return value === undefined ? 'unknown' : regoScalar(value);
      }
    }
  }

  private array(items: readonly Term[], place: Place): string {
    return bracketed(
      '[',
      items.map((item) => this.write(item, place)),
      ']',
    );
  }

  private application(term: Application, place: Place): string {
    const { name, variadic, decisive } = primitiveNamed(term.primitive);
    const [first, second] = term.args;
    const loop = loopOf(term);
    if (loop) return bracketed(`${name}(`, [this.loop(loop, place, joinOf(term), decisive)], ')');
    if (CONNECTIVES.includes(name)) return this.connected(term.args, decisive ?? false, place);
    if (name === oneOf.name && first && second?.kind === 'array') return this.membership(first, second.items, place);
    const args = term.args.map((arg) => this.write(arg, place));
    return variadic ? bracketed(`${name}([`, args, '])') : bracketed(`${name}(`, args, ')');
  }

  private membership(subject: Term, options: readonly Term[], place: Place): string {
    const constants = options.map((option) => this.write(option, place));
    const type = options[0]?.kind === 'number' ? '"number"' : '"string"';
    if (options.length <= MOST_COMPARED) {
      const clauses = constants.map((constant) => `true if {\n\ta == ${constant}\n} else := `);
      const name = this.define('is_option', `(a) := ${clauses.join('')}none_of(a, ${type})`);
      return bracketed(`${name}(`, [this.write(subject, place)], ')');
    }
    const set = this.define('options', ` := {hash_key(option) | some option in ${bracketed('[', constants, ']')}}`);
    return bracketed(`${oneOf.name}(`, [this.write(subject, place), set, type], ')');
  }

  /** Rego works out every argument of a call. So a costly operand gets a function, which first looks at the others. */
  private connected(operands: readonly Term[], decisive: boolean, place: Place): string {
    const [ofTwo, ofMany] = decisive ? [either, anyOf] : [both, allOf];
    const costly = operands.filter((operand) => isCostly(operand));
    const cheap = operands.filter((operand) => !isCostly(operand));
    if (costly.length === 0 || operands.length === 1) {
      const args = operands.map((operand) => this.write(operand, place));
      return args.length === 2 ? bracketed(`${ofTwo.name}(`, args, ')') : bracketed(`${ofMany.name}([`, args, '])');
    }
    const half = Math.floor(costly.length / 2);
    const [sooner, later] = cheap.length > 0 ? [cheap, costly] : [costly.slice(0, half), costly.slice(half)];
    const [first, rest] = [sooner, later].map((group) =>
      group.length === 1 && group[0] ? this.write(group[0], place) : this.connected(group, decisive, place),
    ) as [string, string];
    const needed = ['facts', ...place.variables.values()].filter((variable) => uses(rest, variable));
    const body = `${String(decisive)} if {\n\tfirst == ${String(decisive)}\n} else := ${bracketed(`${ofTwo.name}(`, ['first', rest], ')')}`;
    const name = this.define(decisive ? 'or_else' : 'and_then', `(${['first', ...needed].join(', ')}) := ${body}`);
    return bracketed(`${name}(`, [first, ...needed], ')');
  }

  private inside(loop: EachTerm, place: Place): { item: string; inner: Place } {
    const nesting = place.nesting + 1;
    const item = nesting === 1 ? 'item' : `item_${nesting}`;
    const variables = new Map(place.variables).set(loop.depth, item);
    return { item, inner: { layouts: place.layouts.inside(loop), variables, nesting } };
  }

  private loop(loop: EachTerm, place: Place, join?: Join, decisive?: boolean): string {
    const { item, inner } = this.inside(loop, place);
    const body = this.write(loop.body, inner);
    const list = this.write(loop.list, place);
    const items = join ? this.candidates(loop, join, place) : list;
    const range = `some ${uses(body, item) ? item : '_'} in ${items}`;
    // A quantifier is settled by the items that do not simply pass, which are few.
    const result = `${item}_holds`;
    const values =
      decisive === undefined
        ? `${body} | ${range}`
        : `${result} | ${range}; ${result} := ${body}; not ${result} == ${String(!decisive)}`;
    return bracketed('if_list(', [list, `[${values}]`], ')');
  }

  private candidates(loop: EachTerm, { keys, probes }: Join, place: Place): string {
    const { item, inner } = this.inside(loop, this.#top);
    const list = this.write(loop.list, this.#top);
    const rows = this.define('rows', ` := ${withFacts(`[${this.array(keys, inner)} | some ${item} in ${list}]`)}`);
    const index = this.define(
      'index',
      `[keys] contains position if {\n\tsome position, row in ${rows}\n\tkeys := hash_keys(row)\n}`,
    );
    const sorts = this.define('sorts', ` := sorts_of(${rows})`);
    return bracketed('candidates(', [list, index, sorts, this.array(probes, place)], ')');
  }

  /** An `and` is false as soon as one of its thresholds is not met, which is the usual case and is quick to see. */
  private earlyExitOf(term: Term): string {
    if (term.kind !== 'apply' || ![both.name, allOf.name].includes(term.primitive)) return '';
    for (const part of term.args) {
      if (part.kind !== 'apply') continue;
      const [{ opposite }, [fact, limit]] = [primitiveNamed(part.primitive), part.args];
      if (opposite === undefined || fact?.kind !== 'fact' || limit?.kind !== 'number') continue;
      const read = `value := facts[${regoString(this.#top.layouts.slotOf(fact).name)}]`;
      return `false if {\n\t${read}\n\tis_number(value)\n\tvalue ${opposite} ${this.write(limit, this.#top)}\n} else := `;
    }
    return '';
  }
}

function isCostly(term: Term): boolean {
  const { hasLoop, hasPattern, size } = shapeOf(term);
  return hasLoop || size >= WORTH_SKIPPING || hasPattern;
}
