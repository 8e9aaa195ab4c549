import { counted, emptyModel, isError, planSources } from '#language';
import { EXIT } from '../failure.js';
import { describeDiagnostics, countBySeverity } from '../shared/diagnostics.js';
import { describeLeftOut, readModelFiles } from '../shared/model-files.js';
import { printJson, respond, styled, type OutputFlags } from '../shared/output.js';
import { sarifOf } from './sarif.js';

export interface CheckFlags extends OutputFlags {
  readonly strict?: true;
  readonly sarif?: true;
  readonly ignore?: readonly string[];
}

export async function check(paths: readonly string[], flags: CheckFlags, version: string): Promise<void> {
  const { files, leftOut } = await readModelFiles(paths);
  const plan = planSources(emptyModel, files, { analyse: true, keepsStandIns: true });
  const diagnostics = plan.diagnostics.filter((one) => isError(one) || !flags.ignore?.includes(one.code));
  const ok = plan.ok && !(flags.strict && diagnostics.some(({ severity }) => severity === 'warning'));
  if (!ok) process.exitCode = EXIT.failure;

  if (flags.sarif) {
    printJson(sarifOf(diagnostics, version));
    return;
  }
  respond(flags, { ok, files: files.map(({ path }) => path), leftOut, diagnostics }, () => [
    ...describeDiagnostics(diagnostics, files),
    ...describeLeftOut(leftOut),
    [styled(ok ? 'green' : 'red', `Checked ${counted(files.length, 'file')}: ${countBySeverity(diagnostics)}.`)],
  ]);
}
