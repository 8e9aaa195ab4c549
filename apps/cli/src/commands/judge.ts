import { Option, type Command } from 'commander';
import type { EvalFlags } from '../authoring/eval.js';
import type { TestFlags } from '../authoring/test.js';
import { pathsArgument } from '../shared/model-files.js';
import { jsonOption } from '../shared/output.js';

/** The built-in engine needs no build, so it is the choice unless the server's setting insists on the other. */
const engineOption = (): Option =>
  new Option('--engine <name>', 'the engine that judges')
    .choices(['builtin', 'opa-wasm'])
    .default(process.env.BYLAW_ENGINE === 'opa-wasm' ? 'opa-wasm' : 'builtin');

const relationshipsOption = (): Option =>
  new Option('--relationships <file>', 'the relationships that reaches follows, in JSON Lines or CSV');

export function addEval(program: Command): void {
  program
    .command('eval')
    .description('decide one request by a model in files, without a server')
    .addArgument(pathsArgument())
    .option('-r, --request <file>', 'the request, in YAML or JSON; - is standard input', '-')
    .addOption(engineOption())
    .addOption(relationshipsOption())
    .option('--opa-input', "print the request as the input of the model's Rego, in place of the decision")
    .addOption(jsonOption())
    .addHelpText(
      'after',
      `
A request is the body of POST /api/v1/decisions, or {policy, data}. Either may also give "now" and "relationships".
{table, inputs} asks a table.

  echo '{"entity": "expense", "action": "create", "record": {"amount": 80}}' | bylaw eval

The exit code is 0 if the change is allowed, and 1 if it is not. For a table it is 1 if the result is unknown.`,
    )
    .action(async (paths: string[], flags: EvalFlags) => (await import('../authoring/eval.js')).evaluate(paths, flags));
}

export function addTest(program: Command): void {
  program
    .command('test')
    .description("run the cases in a model's *.test.yaml files, and name the rules that they do not cover")
    .addArgument(pathsArgument())
    .addOption(engineOption())
    .addOption(relationshipsOption())
    .option('--controls', 'count field controls, workflows and access lists as rules to be covered')
    .option(
      '--require-coverage',
      'fail unless each rule is seen both firing and passing, and each row of a table is hit',
    )
    .addOption(jsonOption())
    .action(async (paths: string[], flags: TestFlags) => (await import('../authoring/test.js')).test(paths, flags));
}
