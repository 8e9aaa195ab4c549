import { CONCEPT_TYPES, isJsonArray, isJsonObject, loadModel } from '#language';
import type { CheckedField, Concept, EntityProgram, FieldType, Json, Workflow } from '#language';
import { at, entriesAt, textAt, textsAt } from '../loose.js';
import { asCode, asSentence, capitalised, groupedBy, unique } from '../text.js';
import { controlsOf, writtenRules, type RuleView } from './rules.js';

export interface EntityView {
  readonly name: string;
  readonly description: string;
  readonly owner: string;
  readonly sources: readonly string[];
  readonly fields: readonly FieldView[];
  readonly actions: readonly string[];
  readonly workflow: Workflow | null;
  readonly rules: readonly RuleView[];
  readonly controls: readonly string[];
}

export interface FieldView {
  readonly name: string;
  readonly type: FieldType;
  readonly required: boolean;
  readonly description: string;
  readonly classification: string;
  /** The entity that it points to. */
  readonly target: string;
  readonly options: readonly string[];
  /** The description, followed by whatever else there is to say. */
  readonly notes: string;
}

export interface RulesAndEntities {
  readonly entities: readonly EntityView[];
  readonly policies: readonly RuleView[];
}

/** Describes `concepts`, which are checked as parts of the whole model. */
export function readModel(concepts: readonly Concept[], whole: readonly Concept[]): RulesAndEntities {
  const model = loadModel(whole);
  const programs = concepts.map((concept) => ({ concept, program: model.program(concept.name) }));
  return {
    entities: programs.flatMap(({ concept, program }) =>
      program?.kind === 'entity' ? entityView(concept, program) : [],
    ),
    policies: programs.flatMap(({ concept, program }) =>
      program?.kind === 'policy' ? writtenRules(concept, program) : [],
    ),
  };
}

function entityView(concept: Concept, program: EntityProgram): EntityView {
  const { name, attributes } = concept;
  return {
    name,
    description: textAt(attributes, 'description'),
    owner: textAt(attributes, 'owner'),
    sources: textsAt(attributes, 'sources'),
    fields: program.fields.map((field) => fieldView(field, at(attributes, 'fields', field.name))),
    actions: program.actions,
    workflow: program.workflow ?? null,
    rules: writtenRules(concept, program),
    controls: controlsOf(concept, program),
  };
}

function fieldView(field: CheckedField, definition: unknown): FieldView {
  const { name, type, required, description = '', classification = '' } = field;
  const target = field.reference?.entity ?? '';
  // Those of an Enum are known to the checked type only.
  const options = textsAt(at(field.valueType, 'options') ?? at(definition, 'options'));
  const members = entriesAt(definition, 'of').map(([member, value]) => `${asCode(member)} (${textAt(value, 'type')})`);
  const unit = textAt(definition, 'constraints', 'unit');
  const itemType = textAt(definition, 'of', 'type');
  const notes = [
    asSentence(description),
    target && `Refers to ${asCode(target)}.`,
    options.length > 0 && `One of ${options.map(asCode).join(', ')}.`,
    itemType ? `Each item is of the type ${itemType}.` : members.length > 0 && `Each item has ${members.join(', ')}.`,
    field.denormalised && `A copy of ${asCode(field.denormalised.source.text)}.`,
    field.default !== undefined && `By default ${asCode(String(field.default))}.`,
    unit && `In ${unit}.`,
    classification && `Classified as ${classification}.`,
  ];
  return { name, type, required, description, classification, target, options, notes: notes.filter(Boolean).join(' ') };
}

export interface ConceptGroup {
  readonly type: string;
  readonly title: string;
  readonly columns: readonly string[];
  readonly concepts: readonly { readonly name: string; readonly values: readonly string[] }[];
}

const SHOWN_ELSEWHERE = new Set(['Entity', 'Policy', 'Flow', 'Table']);
const HOUSEKEEPING = new Set(['namespace', 'exported', 'version']);
const MOST_COLUMNS = 4;

function inWords(value: Json | undefined): string {
  if (isJsonArray(value)) return value.map(inWords).join(', ');
  if (isJsonObject(value))
    return entriesAt(value)
      .map(([key, member]) => `${key}: ${inWords(member)}`)
      .join(', ');
  return textAt(value);
}

/** A table for each remaining type of concept, whatever its attributes are. */
export function vocabularyOf(concepts: readonly Concept[]): ConceptGroup[] {
  const byType = groupedBy(concepts, ({ type }) => type);
  return CONCEPT_TYPES.filter((type) => byType.has(type) && !SHOWN_ELSEWHERE.has(type)).map((type) => {
    const members = byType.get(type) ?? [];
    const keys = unique(
      members.flatMap(({ attributes }) =>
        Object.keys(attributes).filter((key) => !HOUSEKEEPING.has(key) && inWords(attributes[key])),
      ),
    );
    const own = keys.length > MOST_COLUMNS ? keys.slice(0, MOST_COLUMNS - 1) : keys;
    const hasRest = own.length < keys.length;
    return {
      type,
      title: `${type}s`,
      columns: [...own.map((key) => capitalised(key.replaceAll('_', ' '))), ...(hasRest ? ['Other'] : [])],
      concepts: members.map(({ name, attributes }) => {
        const rest = Object.fromEntries(
          entriesAt(attributes).filter(([key]) => keys.includes(key) && !own.includes(key)),
        );
        return { name, values: [...own.map((key) => inWords(attributes[key])), ...(hasRest ? [inWords(rest)] : [])] };
      }),
    };
  });
}

export type FlowView = Readonly<Record<'name' | 'resource' | 'from' | 'to' | 'quantity' | 'description', string>>;

export function flowsOf(concepts: readonly Concept[]): FlowView[] {
  const units = new Map(concepts.map(({ name, attributes }) => [name, textAt(attributes, 'unit')]));
  return concepts
    .filter(({ type }) => type === 'Flow')
    .map(({ name, attributes }) => {
      const [resource = '', from = '', to = '', amount = '', description = ''] = [
        'resource',
        'from',
        'to',
        'quantity',
        'description',
      ].map((key) => textAt(attributes, key));
      const unit = textAt(attributes, 'unit') || (units.get(resource) ?? '');
      return { name, resource, from, to, description, quantity: amount && `${amount} ${unit}`.trim() };
    });
}
