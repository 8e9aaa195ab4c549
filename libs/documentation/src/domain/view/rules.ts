import { counted, describeExpression, describeGrant, describeStep, listed, rulesOf, stepsOf } from '#language';
import type {
  ApprovalTerms,
  CheckedField,
  CheckedRule,
  Concept,
  EntityProgram,
  PathGrant,
  Program,
  RuleOrigin,
  Template,
} from '#language';
import { at, entriesAt, textAt, textsAt } from '../loose.js';
import { asCode, asSentence, groupedBy, unique } from '../text.js';

/** Rules and controls in plain language. */

export interface RuleView {
  readonly id: string;
  readonly outcome: string;
  readonly description: string;
  /** When it runs, when it fires, and what then happens. */
  readonly statement: string;
  readonly message: string;
  readonly sources: readonly string[];
}

const either = (names: readonly string[]): string => listed(names, 'or');
const withRole = (roles: readonly string[]): string => `the role ${either(roles)}`;
/** To follow "someone". */
const qualified = (roles: readonly string[] = [], path?: PathGrant): string =>
  either([...(roles.length > 0 ? [`with ${withRole(roles)}`] : []), ...(path ? [describeGrant(path)] : [])]);
const spelt = (message: Template): string =>
  message.map((part) => (typeof part === 'string' ? part : `[${part.text}]`)).join('');
const condition = (text: string): string => describeExpression({ text, type: { kind: 'boolean' } });

const DURATIONS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

function duration(seconds: number): string {
  const [unit, length] = DURATIONS.find(([, size]) => seconds % size === 0) ?? ['second', 1];
  return counted(seconds / length, unit);
}

function moment({ trigger, actions, form, from, to }: CheckedRule): string {
  const move = [from && `from ${either(from)}`, to && `to ${either(to)}`].filter(Boolean).join(' ');
  const when = {
    before_render: 'When a record is shown',
    before_validate: 'When a record is validated',
    before_transition: `When a record ${move ? `moves ${move}` : 'changes state'}`,
    before_commit: 'Before a change is saved',
    after_commit: 'After a change is saved',
  }[trigger];
  const limits = [
    actions && `on ${either(actions)}`,
    form && `in the form ${form}`,
    move && trigger !== 'before_transition' && `moving ${move}`,
  ].filter(Boolean);
  return limits.length > 0 ? `${when} (${limits.join(', ')})` : when;
}

function approvalNeeded(terms: ApprovalTerms): string {
  const steps = stepsOf(terms).map((step) =>
    (step.rolesFrom ?? step.countFrom)
      ? describeStep(step)
      : `${counted(step.count, 'person', 'people')} ${qualified(step.roles, step.path)}`,
  );
  const who = steps.length > 1 ? `first ${steps.join(', then ')},` : steps.join();
  return `${who} must approve it within ${duration(terms.expiresInSeconds)}`;
}

function effect({ outcome, approval, notify, field, source }: CheckedRule): string {
  switch (outcome) {
    case 'block':
      return 'it is blocked';
    case 'warn':
      return 'a warning is given';
    case 'require_approval':
      return approval ? approvalNeeded(approval) : 'it needs approval';
    case 'refresh':
      return `${field ?? 'the field'} is set to ${source ? describeExpression(source) : 'its source'}`;
    case 'notify':
      return notify?.length ? `a notification goes to ${listed(notify)}` : 'a notification is raised';
    case 'audit':
      return 'it is noted in the audit log';
  }
}

function remarks(rule: CheckedRule, { overrides }: EntityProgram): string[] {
  const overriders = qualified(rule.overrideRoles, rule.overridePath);
  const isBarred = rule.outcome === 'block' && overrides.enabled && !rule.overridable;
  return [
    isBarred && 'Nobody can override it.',
    !isBarred && overriders && `Only someone ${overriders} can override it.`,
    rule.approval?.laterSteps && 'Nobody may approve at more than one step.',
    rule.approval?.ignore && `The approval still holds if ${either(rule.approval.ignore)} changes.`,
    rule.onUnknown === 'skip' && 'It is skipped where a fact is missing.',
    rule.mode === 'shadow' && 'It runs in shadow: it is reported, but not enforced.',
    rule.mode === 'off' && 'It is switched off.',
  ].flatMap((remark) => remark || []);
}

export function writtenRules(concept: Concept, program: Program): RuleView[] {
  const stored = new Map(rulesOf(concept).map(({ id, attributes }) => [id, attributes]));
  return program.rules
    .filter(({ origin }) => origin === 'written')
    .map((rule) => {
      const attributes = stored.get(rule.id);
      const fires = rule.fires.text === 'true' ? '' : `if ${describeExpression(rule.fires)}, `;
      const sentences =
        program.kind === 'entity'
          ? [`${moment(rule)}: ${fires}${effect(rule)}.`, ...remarks(rule, program)]
          : [`It must hold that ${condition(`not (${rule.fires.text})`)}.`];
      return {
        id: rule.id,
        outcome: rule.outcome.replace('_', ' '),
        description: asSentence(textAt(attributes, 'description')),
        statement: sentences.join(' '),
        message: at(attributes, 'message') === undefined ? '' : spelt(rule.message),
        sources: rule.sources,
      };
    });
}

/** These are shown in the table of fields or of states, or their findings speak to whoever was refused. */
const TOLD_OTHERWISE = new Set<RuleOrigin>([
  ...(['written', 'required', 'options', 'workflow', 'access'] as const),
  ...(['visible_to', 'visible_when', 'keys', 'reference', 'denormalised'] as const),
]);

/** Sentences in which backticks mark names. */
export function controlsOf({ attributes }: Concept, program: EntityProgram): string[] {
  const governance = at(attributes, 'governance');
  const { overrides, fields, rules, escalations } = program;
  const overriders = qualified(overrides.roles, overrides.path);
  const byField = groupedBy(
    rules.filter(({ origin }) => !TOLD_OTHERWISE.has(origin)),
    ({ field }) => field,
  );
  const sentences = [
    ...entriesAt(governance, 'access').map(([action, roles]) => `Only ${withRole(textsAt(roles))} may ${action}.`),
    ...fields.flatMap((field) => fieldControls(field, at(governance, 'fields', field.name), byField.get(field.name))),
    ...(byField.get(undefined) ?? []).map(({ message }) => spelt(message)),
    ...escalations.map(
      ({ rule, after, withinSeconds, notify }) =>
        `If ${asCode(rule)} fires ${counted(after, 'time')} within ${duration(withinSeconds)}, a notification goes to ${listed(notify)}.`,
    ),
    overrides.enabled &&
      overriders &&
      `A block can be overridden by someone ${overriders}${overrides.requireReason ? ', who must give a reason' : ''}.`,
  ];
  return unique(sentences.flatMap((sentence) => sentence || []));
}

function fieldControls(field: CheckedField, control: unknown, rules: readonly CheckedRule[] = []): string[] {
  const { name, visibleTo, mask, denormalised } = field;
  const [shown, holds] = [textAt(control, 'visible_when'), textAt(control, 'references')];
  const keys = entriesAt(control, 'keys').map(([key, value]) => `${key} (${textAt(value, 'type')})`);
  const sentences = [
    ...rules.map(({ message }) => spelt(message)),
    visibleTo && `${name} is shown only to ${withRole(visibleTo)}${mask ? `; others see it masked (${mask})` : ''}.`,
    shown && `${name} is shown only while ${condition(shown)}.`,
    holds && `${name} may only refer to a record for which ${condition(holds)}.`,
    keys.length > 0 && `${name} has a fixed type for ${listed(keys)}.`,
    denormalised &&
      `${name} is refreshed from ${describeExpression(denormalised.source)} on ${listed(denormalised.refreshOn)}.`,
  ];
  return sentences
    .flatMap((sentence) => sentence || [])
    .map((sentence) => (sentence.startsWith(`${name} `) ? asCode(name) + sentence.slice(name.length) : sentence));
}
