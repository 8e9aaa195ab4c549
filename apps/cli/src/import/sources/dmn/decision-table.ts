import { CellFault, ownValue, type Json, type JsonObject, type Word } from '#language';
import { Names } from '../../names.js';
import type { ImportedDocument } from '../../source.js';
import { listedBy, parseLiteral, parseTest, printTest, typeOf, valueOf, wordsOf, type Test } from './feel.js';
import type { ItemDefinitions, ItemType } from './item-definitions.js';
import { childOf, childrenOf, type Element } from './xml.js';

export type Refuse = (at: Element, place: string, message: string) => void;

/** A decision table, and the decision or other element that names it. */
export interface NamedTable {
  readonly name: string;
  readonly owner: Element;
  readonly table: Element;
}

interface Column {
  readonly name: string;
  readonly definition: JsonObject;
  readonly cells: readonly Json[];
}

// prettier-ignore
const TYPES: Readonly<Record<string, string>> = {
  string: 'text', number: 'decimal', double: 'decimal', decimal: 'decimal', integer: 'integer', int: 'integer',
  long: 'integer', boolean: 'boolean', date: 'date', datetime: 'datetime', 'date and time': 'datetime',
};
const HIT_POLICIES = ['unique', 'any', 'first', 'priority', 'rule_order', 'output_order', 'collect'];
const AGGREGATIONS = ['sum', 'min', 'max', 'count'];
/** FEEL's names may hold spaces and some signs. With a space beside it, a sign is an operator. */
const NAME = /^[\p{L}_](?:[\p{L}\p{M}\p{N}_?' .]|(?<! )[-/](?! ))*$/u;
const KEYWORD = /^if | (?:and|or|in|then|between|instance of) /;

const textOf = (entry: Element | undefined): string => childOf(entry, 'text')?.text ?? '';

/** Turns one decision table into a document, and refuses each part that a table cannot hold. */
export class DecisionTable {
  readonly #notes: string[] = [];
  readonly #rules: readonly Element[];
  readonly #hit: string;

  constructor(
    private readonly source: NamedTable,
    private readonly items: ItemDefinitions,
    private readonly variables: ReadonlyMap<string | undefined, string | undefined>,
    private readonly refuse: Refuse,
  ) {
    const { hitPolicy = 'UNIQUE', aggregation } = source.table.attributes;
    const policy = hitPolicy.toLowerCase().replace(/\s+/, '_');
    const isAggregated = policy === 'collect' && aggregation !== undefined;
    this.#hit = isAggregated ? aggregation.toLowerCase() : policy;
    this.#rules = childrenOf(source.table, 'rule');
    if (!(isAggregated ? AGGREGATIONS : HIT_POLICIES).includes(this.#hit))
      refuse(source.table, 'its head', `DMN has no hit policy ${hitPolicy} ${aggregation ?? ''}`.trim() + '.');
  }

  document(): ImportedDocument {
    const { name, owner, table } = this.source;
    const [inputNames, outputNames] = [new Names(), new Names()];
    const inputs = childrenOf(table, 'input').map((input, index) => this.input(input, index, inputNames));
    const outputs = childrenOf(table, 'output').map((output, index) => this.output(output, index, outputNames));
    for (const [index, rule] of this.#rules.entries()) {
      const [tests, results] = [childrenOf(rule, 'inputEntry').length, childrenOf(rule, 'outputEntry').length];
      if (tests !== inputs.length || results !== outputs.length)
        this.refuse(rule, `rule ${index + 1}`, 'It has not one entry for each input and output.');
    }
    if (this.usesPriority && !outputs.some(({ definition }) => definition.priority))
      this.refuse(table, 'its head', 'The hit policy needs priorities, and no output lists its values.');
    const description = childOf(owner, 'description')?.text;
    const body = {
      table: name,
      ...(description && { description }),
      hit: this.#hit,
      inputs: declared(inputs),
      outputs: declared(outputs),
      rows: this.#rules.map((_, row) => [...inputs, ...outputs].map(({ cells }) => cells[row] ?? null)),
    };
    return { body, notes: this.#notes };
  }

  private get usesPriority(): boolean {
    return this.#hit === 'priority' || this.#hit === 'output_order';
  }

  private input(input: Element, index: number, names: Names): Column {
    const expression = childOf(input, 'inputExpression');
    const written = textOf(expression).replace(/\s+/g, ' ') || (input.attributes.label ?? `input ${index + 1}`);
    const place = `input "${written}"`;
    if (textOf(expression) && !this.variables.has(written) && (!NAME.test(written) || KEYWORD.test(written)))
      this.refuse(expression ?? input, place, 'The input is a FEEL expression. It must be a name.');
    const name = names.claim(written);
    if (name !== written) this.#notes.push(`The input "${written}" is called "${name}" in column ${index + 1}.`);

    const item = this.items.resolve(expression?.attributes.typeRef ?? this.variables.get(written));
    const allowed = this.read(childOf(input, 'inputValues') ?? item.allowedValues, place, parseTest);
    const tests = this.entries('inputEntry', index, place, parseTest);
    const type = this.typeFor(input, place, item, [allowed, ...tests].flatMap(wordsOf));
    return { name, definition: { type, options: optionsOf(allowed) }, cells: tests.map(printTest) };
  }

  private output(output: Element, index: number, names: Names): Column {
    const { owner, table } = this.source;
    const isOnly = childrenOf(table, 'output').length === 1;
    const name = names.claim(output.attributes.name || (isOnly ? 'result' : `output ${index + 1}`));
    const place = `output "${name}"`;
    const whole = this.items.resolve(table.attributes.typeRef ?? childOf(owner, 'variable')?.attributes.typeRef);
    const inherited = this.items.member(whole, name) ?? (isOnly && this.#hit !== 'count' ? whole : undefined);
    const own = this.items.resolve(output.attributes.typeRef);
    const item = own.name === undefined ? (inherited ?? own) : own;

    const values = childOf(output, 'outputValues') ?? own.allowedValues ?? inherited?.allowedValues;
    const allowed = this.read(values, place, parseTest);
    const fallback = this.read(childOf(output, 'defaultOutputEntry'), `the default of ${place}`, parseLiteral);
    const words = this.entries('outputEntry', index, place, parseLiteral);
    const priority = this.usesPriority ? listedBy(allowed) : undefined;
    const definition = {
      type: this.typeFor(
        output,
        place,
        item,
        words.filter((word) => word !== undefined),
      ),
      ...(priority ? { priority } : { options: optionsOf(allowed) }),
      default: fallback && valueOf(fallback),
    };
    return { name, definition, cells: words.map((word) => (word ? valueOf(word) : null)) };
  }

  private entries<Value>(
    kind: string,
    index: number,
    place: string,
    parse: (text: string) => Value,
  ): (Value | undefined)[] {
    return this.#rules.map((rule, row) => this.read(childrenOf(rule, kind)[index], `rule ${row + 1}, ${place}`, parse));
  }

  private read<Value>(entry: Element | undefined, place: string, parse: (text: string) => Value): Value | undefined {
    if (!entry) return undefined;
    const { expressionLanguage: language = 'FEEL' } = entry.attributes;
    try {
      if (/feel/i.test(language)) return parse(textOf(entry));
      this.refuse(entry, place, `It is written in ${language}.`);
    } catch (fault) {
      if (!(fault instanceof CellFault)) throw fault;
      this.refuse(entry, place, `${textOf(entry).slice(0, 200)} is FEEL beyond literals and simple tests of them.`);
    }
    return undefined;
  }

  /** A column that declares no simple type has that of its values. */
  private typeFor(at: Element, place: string, { name = '' }: ItemType, words: readonly Word[]): string {
    const found = new Set(words.map(typeOf));
    const stated = ownValue(TYPES, name);
    if (/^time$|duration/.test(name)) this.refuse(at, place, `A column cannot have the type ${name}.`);
    // Camunda calls a date and time a date.
    if (found.has('datetime')) found.delete('date');
    const [type = stated ?? 'text', other] = found;
    if (other ?? familyOf(stated ?? type) !== familyOf(type))
      this.refuse(at, place, `It holds both ${other ?? stated ?? ''} and ${type}.`);
    return type === 'datetime' ? type : (stated ?? type);
  }
}

const familyOf = (type: string): string => (type === 'integer' ? 'decimal' : type === 'datetime' ? 'date' : type);

const optionsOf = (allowed: Test | undefined): Json | undefined => allowed && (listedBy(allowed) ?? printTest(allowed));

function declared(columns: readonly Column[]): Json {
  if (columns.some(({ name }) => /^\d+$/.test(name)))
    return columns.map(({ name, definition }) => ({ name, ...definition }));
  const isPlain = ({ type: _type, ...more }: JsonObject): boolean =>
    Object.values(more).every((one) => one === undefined);
  return Object.fromEntries(
    columns.map(({ name, definition }) => [name, isPlain(definition) ? definition.type : definition]),
  );
}
