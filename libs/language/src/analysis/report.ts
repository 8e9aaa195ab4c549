import { memberAt } from '../checking/repair.js';
import type { Diagnostic } from '../diagnostic.js';
import { printRead } from '../expression/index.js';
import { follow, NO_OBJECT } from '../expression/run/views.js';
import { CONDITION_KEYS } from '../format/governance.js';
import { ownValue, type JsonObject } from '../json.js';
import type { DocumentPath, Draft } from '../model/concept.js';
import { rulesOf } from '../model/definition.js';
import type { Model } from '../model/model.js';
import type { CheckedRule, Program } from '../program/program.js';
import { analyse } from './analyse.js';
import type { Insight } from './insight.js';
import { overridersOf } from './redundancy.js';

type Wording = Pick<Diagnostic, 'code' | 'message' | 'suggestion'>;

const INVALID = 'fails a type, required or options check';
const LONGEST_QUOTE = 300;

/** What the analysis finds in the concepts that the drafts name, as warnings in their files. */
export function analysisOf(model: Model, drafts: readonly Draft[]): Diagnostic[] {
  const names = new Set(drafts.map(({ name }) => name));
  const { insights, isComplete } = analyse(model.programs(names));
  const diagnostics = insights.flatMap(([program, insight]): Diagnostic[] => {
    const path = placeOf(insight, program, model);
    const own = drafts.filter(({ name }) => name === program.name);
    const wanted = path[0] === 'governance' ? own.find(({ type }) => type === 'Governance') : undefined;
    const draft = wanted ?? own.find(({ type }) => type !== 'Governance') ?? own[0];
    const example = 'example' in insight ? insight.example : undefined;
    if (!draft) return [];
    return [
      { severity: 'warning', ...wordingOf(insight, program), ...spanAt(path, draft), ...(example && { example }) },
    ];
  });
  if (isComplete || !drafts[0]) return diagnostics;
  const message = 'The analysis reached its limits. What it reports is proven, but there may be more to find.';
  return [...diagnostics, { severity: 'info', code: 'ANALYSIS_INCOMPLETE', message, ...drafts[0].locate([]) }];
}

function spanAt(path: DocumentPath, draft: Draft): Pick<Diagnostic, 'file' | 'line' | 'column' | 'length'> {
  const written = memberAt(draft.body, path);
  return typeof written === 'string' ? { ...draft.locate(path, 0), length: written.length } : draft.locate(path);
}

function placeOf(insight: Insight, program: Program, model: Model): DocumentPath {
  if (program.kind !== 'entity') return ['expression'];
  const rule = insight.kind === 'impassable' ? insight.by.findLast(({ origin }) => origin === 'written') : insight.rule;
  if (!rule)
    return program.workflow && insight.kind === 'impassable' ? ['workflow', 'transitions', insight.from ?? ''] : [];
  const concept = model.concepts.get(program.name);
  const written = concept ? rulesOf(concept) : [];
  const index = written.findIndex(({ id }) => id === rule.id);
  const key = CONDITION_KEYS.find((candidate) => written[index]?.attributes[candidate] !== undefined);
  return ['governance', 'rules', index, key ?? 'id'];
}

function wordingOf(insight: Insight, program: Program): Wording {
  if (insight.kind === 'impassable') return wordingOfStep(insight, program);
  const { rule, records, example } = insight;
  const name = `"${rule.id}"`;
  const onValid = records === 'valid' ? ' on a valid record' : '';
  const advise = (advice: string): string => `${example ? `It fires where ${quote(example, rule)}. ` : ''}${advice}`;
  switch (insight.kind) {
    case 'never-fires':
      return records === 'all'
        ? {
            code: 'RULE_NEVER_FIRES',
            message: `${name} can never fire.`,
            suggestion: 'Correct its condition, or remove it.',
          }
        : {
            code: 'RULE_FIRES_ONLY_IF_INVALID',
            message: `${name} can never fire on a valid record: only on one that ${INVALID}.`,
            suggestion: advise('Correct its condition, or leave this to the checks of the field.'),
          };
    case 'never-true':
      return {
        code: 'RULE_FIRES_ONLY_IF_UNKNOWN',
        message: `${name} can never fire${onValid}, except when its condition cannot be judged.`,
        suggestion: advise('Correct its condition.'),
      };
    case 'always-fires':
      return {
        code: 'RULE_ALWAYS_FIRES',
        message: `${name} always fires${onValid}, wherever it applies.`,
        suggestion: advise('Correct its condition, or write "true" if that is meant.'),
      };
    case 'repeats':
      return {
        code: 'RULE_REPEATED',
        message: `${name} repeats "${insight.by.id}": they fire together${onValid}, to the same effect.`,
        suggestion: advise('Keep one of the two.'),
      };
    case 'rival-refresh':
      return {
        code: 'REFRESH_OVERLAP',
        message: `${name} and "${insight.by.id}" ${example ? 'can' : 'may'} both refresh ${rule.field ?? ''}, and then ${name} wins.`,
        suggestion: advise('Make their conditions exclude each other.'),
      };
    case 'implied':
      return {
        code: 'RULE_IMPLIED',
        message: `${name} is implied by "${insight.by.id}", which fires whenever it does${onValid} and does as much or more.`,
        suggestion: advise('Remove it, unless its message is wanted.'),
      };
  }
}

function wordingOfStep({ from, to, by, records }: Extract<Insight, { kind: 'impassable' }>, program: Program): Wording {
  const ids = [...new Set(by.map(({ id }) => `"${id}"`))];
  const mayOverride = program.kind === 'entity' && by.some((rule) => overridersOf(rule, program).length > 0);
  const step = `${from === undefined ? '' : `from ${from} `}to ${to}${mayOverride ? ' without an override' : ''}`;
  return {
    code: 'TRANSITION_IMPASSABLE',
    message: `No ${records === 'valid' ? 'valid ' : ''}record can move ${step}: ${ids.join(' or ')} always blocks it.`,
    suggestion: 'Loosen what blocks it, or remove the step.',
  };
}

/** The values of an example that the rule reads. */
function quote(example: JsonObject, { fires }: CheckedRule): string {
  const values = fires.reads.map((read) => {
    const value = follow(ownValue(example, 'data' in example ? 'data' : read.source), read.segments);
    return `${printRead(read)} is ${value === undefined || value === NO_OBJECT ? 'absent' : JSON.stringify(value)}`;
  });
  const text = values.join(' and ') || 'it applies';
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE).toWellFormed()}…` : text;
}
