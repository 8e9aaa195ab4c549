import { counted, describeExpression, parseExpression, type Json } from '#language';
import { anyOf } from '../ui/format.js';
import { conditionIn, keywordIn, namesIn, stepsIn, textIn } from './written-rule.js';
import { getIn } from './yaml-edit.js';

const MOMENTS: Readonly<Record<string, string>> = {
  before_render: 'is shown',
  before_validate: 'is filled in or saved',
  validate: 'is filled in or saved',
  before_transition: 'changes its state',
  before_commit: 'is saved',
  after_commit: 'has been saved',
};

export function conditionInWords(text: string): string | undefined {
  return parseExpression(text).ok ? describeExpression({ text, type: { kind: 'boolean' } }) : undefined;
}

/** A written rule, read back as a sentence or two. */
export function ruleInWords(rule: Json, entity: string): string {
  const condition = conditionOf(rule);
  const sentences = [
    `When ${/^[aeio]/i.test(entity) ? 'an' : 'a'} ${entity} ${momentOf(rule)}, ${condition && `${condition}, `}${outcomeOf(rule)}.`,
    keywordIn(rule, 'on_unknown') === 'skip' && 'If a value is missing, the rule is skipped.',
    keywordIn(rule, 'mode') === 'shadow' && 'In shadow, this is only recorded.',
    keywordIn(rule, 'mode') === 'off' && 'The rule is switched off.',
  ];
  return sentences.filter(Boolean).join(' ');
}

function momentOf(rule: Json): string {
  const [trigger = '', form] = [keywordIn(rule, 'trigger'), textIn(rule, 'form')];
  const [from, to, actions] = ['from', 'to', 'actions'].map((key) => anyOf(namesIn(rule, key)));
  const step = [from && `from ${from}`, to && `to ${to}`].filter(Boolean).join(' ');
  const moment = step ? `${trigger === 'after_commit' ? 'has moved' : 'moves'} ${step}` : MOMENTS[trigger];
  return [moment ?? 'is checked', form && `in the form ${form}`, actions && `(only on ${actions})`]
    .filter(Boolean)
    .join(' ');
}

function conditionOf(rule: Json): string {
  const { key, kind } = conditionIn(rule) ?? {};
  if (key === undefined) return '';
  if (kind === 'evidence') return `if ${anyOf(namesIn(rule, key)) || '…'} is empty`;
  if (kind === 'separation_of_duties') return `if the person is named in ${anyOf(namesIn(rule, key)) || '…'}`;
  return `${kind === 'when' ? 'if' : 'unless'} ${conditionInWords(textIn(rule, key) ?? '') ?? '…'}`;
}

function outcomeOf(rule: Json): string {
  switch (keywordIn(rule, 'outcome')) {
    case 'block':
      return 'it is blocked';
    case 'warn':
      return 'the person is warned';
    case 'require_approval':
      return `it needs approval by ${stepsIn(rule).map(approversOf).join(', and then by ')}`;
    case 'notify':
      return `a notification is sent${namesIn(rule, 'notify').length > 0 ? ` to ${anyOf(namesIn(rule, 'notify'))}` : ''}`;
    case 'refresh':
      return `${textIn(rule, 'field') ?? '…'} is set to ${textIn(rule, 'source') ?? '…'}`;
    case 'audit':
      return 'it is noted for the auditors';
    default:
      return '…';
  }
}

function approversOf(step: Json): string {
  const roles = anyOf(namesIn(step, 'roles'));
  const path = getIn(step, 'path') && `related by ${textIn(step, 'path', 'via') ?? '…'}`;
  const count = textIn(step, 'count') ?? '1';
  const people = /^\d+$/.test(count) ? counted(Number(count), 'person', 'people') : `as many people as ${count} says,`;
  return `${people} ${[roles && `with the role ${roles}`, path].filter(Boolean).join(' or ') || 'with the role …'}`;
}
