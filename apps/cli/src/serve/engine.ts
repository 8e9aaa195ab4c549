import { buildOpa, findOpa, hasGo, OPA_VERSION, OpaCompiler } from '#skeleton/policy/adapters';
import type { PolicyCompilerPort } from '#skeleton/policy/ports';
import { SettingsError, type Logger, type Settings } from '#skeleton/runtime';
import { blameCommand } from '../failure.js';

const HOW_TO_INSTALL =
  'put opa on the PATH (https://www.openpolicyagent.org/docs#running-opa), or install Go and run "bylaw setup opa"';

export interface EngineChoice {
  /** A promise while it is being built. That gives undefined if the build fails. */
  readonly compiler?: PolicyCompilerPort | Promise<PolicyCompilerPort | undefined>;
  readonly summary: string;
}

export async function chooseEngine(settings: Settings, stopping: AbortSignal, logger: Logger): Promise<EngineChoice> {
  if (settings.BYLAW_ENGINE === 'builtin') return { summary: 'builtin' };
  const opa = await findOpa().catch(blameCommand);
  if (opa !== undefined) return { compiler: new OpaCompiler(opa), summary: `opa-wasm, compiled by ${opa}` };
  if (settings.BYLAW_ENGINE === 'opa-wasm') {
    throw new SettingsError(`BYLAW_ENGINE is opa-wasm, but OPA is not installed: ${HOW_TO_INSTALL}.`);
  }
  if (!(await hasGo())) return { summary: `builtin. For OPA WASM, ${HOW_TO_INSTALL}.` };
  return {
    compiler: buildCompiler(stopping, logger),
    summary: `builtin for a few minutes, while Go builds OPA ${OPA_VERSION}; then opa-wasm`,
  };
}

async function buildCompiler(signal: AbortSignal, logger: Logger): Promise<PolicyCompilerPort | undefined> {
  try {
    const opa = await buildOpa({ signal });
    if (signal.aborted) return undefined;
    logger.info({ opa }, 'OPA is built. Decisions move to OPA WASM as soon as the model is compiled');
    return new OpaCompiler(opa);
  } catch (err) {
    if (!signal.aborted) logger.warn({ err }, 'OPA could not be built. Decisions stay on the built-in engine');
    return undefined;
  }
}
