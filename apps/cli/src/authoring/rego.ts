import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { counted, didYouMean, regoFacts, regoName, regoOf, regoOfRule, type Program } from '#language';
import { usageError } from '../failure.js';
import { readModelFiles, writeOutput } from '../shared/model-files.js';
import { modelOf } from '../shared/model.js';
import { inert, printDocument, printJson, respond, type OutputFlags } from '../shared/output.js';

export interface RegoFlags extends OutputFlags {
  readonly name?: string;
  readonly out?: string;
}

export interface BuildFlags extends OutputFlags {
  readonly out: string;
  readonly revision?: string;
}

interface Usage {
  readonly name: string;
  readonly query: string;
  /** The keys of `input.facts`. */
  readonly facts: readonly string[];
}

interface Module extends Usage {
  readonly rego: string;
}

export async function rego(paths: readonly string[], flags: RegoFlags): Promise<void> {
  const { name, json, out } = flags;
  const programs = modelOf((await readModelFiles(paths)).files).programs();
  const modules = name === undefined ? programs.map(moduleOf) : [moduleNamed(name, programs)];
  if (out !== undefined) await writeModules(modules, out, flags);
  else if (json) printJson({ modules });
  else printDocument(modules.map(headed).join('\n'));
}

/** OPA takes one package a file. */
async function writeModules(modules: readonly Module[], folder: string, flags: OutputFlags): Promise<void> {
  const { regoFileName } = await import('#skeleton/policy/adapters');
  const written = modules.map((module) => ({ ...module, file: join(folder, regoFileName(module.name)) }));
  for (const module of written) await writeOutput(module.file, headed(module));
  respond(flags, { modules: written }, () => [
    `Wrote ${counted(written.length, 'module')}.`,
    ...written.map(({ file, query }) => `  ${file}  ${query}`),
  ]);
}

function headed({ query, facts, rego: text }: Module): string {
  const notes = [`Query: ${query}`, 'Input: {"facts": {...}}, as "bylaw eval --opa-input" writes it, with these keys:'];
  return [...[...notes, ...facts.map((key) => `  ${key}`)].map((note) => `# ${inert(note)}`), '', text].join('\n');
}

export async function build(paths: readonly string[], flags: BuildFlags): Promise<void> {
  const { regoBundle } = await import('#skeleton/policy/adapters');
  const programs = modelOf((await readModelFiles(paths)).files).programs();
  const { out, revision = hashOf(programs) } = flags;
  await writeOutput(out, await regoBundle(programs, revision));
  const modules = programs.map(usageOf);
  respond(flags, { file: out, revision, modules }, () => [
    `Wrote ${out}: ${counted(modules.length, 'module')}, revision ${revision}.`,
    ...modules.map(({ query }) => `  ${query}`),
    'Each query says which rules fire. Its input is what "bylaw eval --opa-input" prints:',
    '  bylaw eval <model> --request <file> --opa-input | opa eval --bundle <bundle> --stdin-input <query>',
  ]);
}

function usageOf(program: Program): Usage {
  return { name: program.name, query: `data.bylaw["${regoName(program.name)}"].verdicts`, facts: regoFacts(program) };
}

function moduleOf(program: Program): Module {
  return { ...usageOf(program), rego: regoOf(program) };
}

function moduleNamed(name: string, programs: readonly Program[]): Module {
  const whole = programs.find((program) => program.name === name);
  if (whole) return moduleOf(whole);
  const owner = programs.find(({ rules }) => rules.some(({ id }) => id === name));
  if (owner) return { ...usageOf(owner), rego: regoOfRule(owner, name) };
  const names = programs.flatMap((program) => [program.name, ...program.rules.map(({ id }) => id)]);
  throw usageError(`There is no entity, Policy or rule "${name}". ${didYouMean(name, names) ?? ''}`.trim());
}

function hashOf(programs: readonly Program[]): string {
  return createHash('sha256').update(programs.map(regoOf).sort().join('')).digest('hex').slice(0, 12);
}
