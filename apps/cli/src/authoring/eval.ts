import { buffer } from 'node:stream/consumers';
import { jsonObjectSchema, Refusal, type DecisionAnswer, type Finding } from '#contracts';
import type { Evaluation, TableEvaluation } from '#evaluator/judging';
import { isError, listed, readDocuments, regoInput, type JsonObject } from '#language';
import { CommandError, EXIT, usageError } from '../failure.js';
import { describeDiagnostics } from '../shared/diagnostics.js';
import { readBytes, readModelFiles } from '../shared/model-files.js';
import { modelOf } from '../shared/model.js';
import { print, respond, styled, table, type Line, type OutputFlags, type Style } from '../shared/output.js';
import { localEvaluatorOf, type JudgingFlags } from './local-evaluator.js';

export interface EvalFlags extends OutputFlags, JudgingFlags {
  readonly request: string;
  readonly opaInput?: true;
}

const STYLES = new Map<string, Style>([
  ['allow', 'green'],
  ['warn', 'yellow'],
  ['require_approval', 'yellow'],
  ['block', 'red'],
]);

export async function evaluate(paths: readonly string[], flags: EvalFlags): Promise<void> {
  const model = modelOf((await readModelFiles(paths)).files);
  const request = await readRequest(flags.request);
  const evaluator = await localEvaluatorOf(model, flags);
  const { answer, asked } = await evaluator.ask(request).catch(rethrowAsCommandError);
  if ('rows' in answer) {
    if (flags.opaInput) throw usageError('--opa-input needs a decision or a Policy: a table has no rules of its own.');
    if (answer.unknown !== undefined) process.exitCode = EXIT.failure;
    respond(flags, answer, () => describeResult(answer));
    return;
  }
  if (flags.opaInput) {
    const inputs = asked.slice(0, 1).flatMap(({ program: name, facts }) => {
      const program = model.program(name);
      return program ? [regoInput(program, facts)] : [];
    });
    print(inputs);
    return;
  }
  if (!('valid' in answer ? answer.valid : answer.allowed)) process.exitCode = EXIT.failure;
  respond(flags, answer, () => ('valid' in answer ? describeEvaluation(answer) : describeDecision(answer)));
}

async function readRequest(path: string): Promise<JsonObject> {
  if (path === '-' && process.stdin.isTTY) throw usageError('Give a request: with --request, or on standard input.');
  const file =
    path === '-' ? { path: 'stdin', content: await buffer(process.stdin) } : { path, content: await readBytes(path) };
  const { documents, diagnostics } = readDocuments(file, jsonObjectSchema);
  const details = diagnostics.filter(isError);
  if (details.length > 0) {
    const explanation = describeDiagnostics(details, [file]);
    throw new CommandError('The request cannot be read.', {
      exit: EXIT.usage,
      code: 'BAD_REQUEST',
      details,
      explanation,
    });
  }
  const [only, another] = documents;
  if (!only || another) throw usageError(`Give one request: ${file.path} holds ${documents.length}.`);
  const { policyId, ...request } = only.value;
  return policyId === undefined ? request : { policy: policyId, ...request };
}

function rethrowAsCommandError(cause: unknown): never {
  if (!(cause instanceof Refusal)) throw cause;
  const { code, message, details } = cause;
  throw new CommandError(message, { cause, code, details, exit: code === 'FORBIDDEN' ? EXIT.failure : EXIT.usage });
}

function describeResult({ result, rows, unknown }: TableEvaluation): Line[] {
  if (unknown !== undefined) return [[styled('red', 'unknown'), `: ${unknown}`]];
  const source = rows.length === 0 ? 'the default' : `${rows.length === 1 ? 'row' : 'rows'} ${listed(rows)}`;
  return [[styled('bold', JSON.stringify(result)), ` from ${source}`]];
}

function describeDecision({ outcome, allowed, findings, patches, fields, record }: DecisionAnswer): Line[] {
  const yesOrNo = (flag: boolean): string => (flag ? 'yes' : 'no');
  const views = Object.entries(fields ?? {}).map(([name, { visible, editable, required, masked }]) => [
    name,
    ...[visible, editable, required, masked].map(yesOrNo),
  ]);
  return [
    [styled(STYLES.get(outcome) ?? 'bold', outcome), `: the change ${allowed ? 'may' : 'may not'} be saved.`],
    ...findings.flatMap(describeFinding),
    ...(Object.keys(patches).length > 0 ? ['', `Patches: ${JSON.stringify(patches)}`] : []),
    ...(fields ? ['', ...table(['Field', 'Visible', 'Editable', 'Required', 'Masked'], views)] : []),
    ...(record ? ['', `Record: ${JSON.stringify(record)}`] : []),
  ];
}

function describeFinding(finding: Finding): Line[] {
  const { rule, outcome, message, next, shadow, overridden, override } = finding;
  const state = shadow ? ' (shadow)' : overridden ? ' (overridden)' : '';
  const byPath = override.path ? [`whoever reaches ${override.path.to ?? 'its node'} by '${override.path.via}'`] : [];
  const overriders = override.available && !overridden ? [...override.roles, ...byPath].join(' or ') : '';
  return [
    '',
    [styled(STYLES.get(outcome) ?? 'cyan', outcome), ' ', styled('bold', rule), `${state}: ${message}`],
    ...describeCause(finding),
    `  Next: ${next}`,
    ...(overriders ? [`  May be overridden by: ${overriders}`] : []),
  ];
}

function describeEvaluation({ valid, violations, shadowViolations = [] }: Evaluation): Line[] {
  return [
    [valid ? styled('green', 'valid') : styled('red', 'not valid')],
    ...[...violations, ...shadowViolations].flatMap((violation, index) => [
      '',
      [styled('bold', violation.rule), `${index < violations.length ? '' : ' (shadow)'}: ${violation.message}`],
      ...describeCause(violation),
    ]),
  ];
}

const MOST_ITEMS_SHOWN = 10;

function describeValues(because: Evaluation['violations'][number]['because']): string {
  return because
    .map(({ path, value, truncated }) => `${path} is ${JSON.stringify(value)}${truncated ? '…' : ''}`)
    .join(', ');
}

function describeCause(finding: Evaluation['violations'][number]): Line[] {
  const { items = [], itemCount = 0, indeterminate, missing, paths = [] } = finding;
  // The items at fault say more than the list that holds them.
  const because = finding.because.filter(({ path }) => !items.some((item) => item.path.startsWith(`${path}[`)));
  return [
    ...items
      .slice(0, MOST_ITEMS_SHOWN)
      .map((item) => `  At ${item.path}: ${item.message ?? describeValues(item.because)}`),
    ...(itemCount > MOST_ITEMS_SHOWN ? [`  And ${itemCount - MOST_ITEMS_SHOWN} more items.`] : []),
    ...(because.length > 0 ? [`  Because: ${describeValues(because)}`] : []),
    ...paths.map(({ summary }) => `  Path: ${summary}`),
    ...(indeterminate
      ? [`  Could not be judged${missing.length > 0 ? ` for lack of: ${missing.join(', ')}` : '.'}`]
      : []),
  ];
}
