import { AnalyticsModule } from '#analytics';
import { DocumentationModule } from '#documentation';
import { EvaluatorModule } from '#evaluator';
import { GatewayModule } from '#gateway';
import { RegistryModule } from '#registry';
import type { Settings } from '#skeleton/runtime';
import { startService, StorageModule, type RunningService } from '#skeleton/service';
import { CommandError } from '../failure.js';
import type { EngineChoice } from './engine.js';
import { loadExamples } from './examples.js';

/** The migrations of the contexts above, which is what a restore builds its tables from. */
export const { schemas } = StorageModule;

const LISTEN_FAULTS = new Map([
  ['EADDRINUSE', 'the port is already in use. Choose another with --port'],
  ['EACCES', 'this user may not open that port. Choose another with --port'],
  ['EADDRNOTAVAIL', 'this machine has no such address. Choose another with --host'],
  ['ENOTFOUND', 'the name is unknown. Choose another with --host'],
]);

/** Mounts every context in one service. The examples are in before it listens, so the first request finds them. */
export async function startContexts(
  settings: Settings,
  compiler: EngineChoice['compiler'],
  examplesFolder: string | undefined,
): Promise<RunningService & { hasExamples: boolean }> {
  let hasExamples = false;
  const service = await startService({
    name: 'bylaw',
    settings,
    modules: [
      RegistryModule.register({ compiler }),
      EvaluatorModule,
      DocumentationModule,
      AnalyticsModule,
      GatewayModule,
    ],
    edge: true,
    beforeListening: async (peers) => {
      if (examplesFolder !== undefined) hasExamples = await loadExamples(peers, examplesFolder);
    },
  }).catch((error: unknown) => {
    throw explainListenError(error, settings);
  });
  return { ...service, hasExamples };
}

function explainListenError(error: unknown, { HOST, PORT }: Settings): unknown {
  const { syscall = '', code = '' }: Partial<NodeJS.ErrnoException> = error instanceof Error ? error : {};
  const fault = ['listen', 'getaddrinfo'].includes(syscall) && LISTEN_FAULTS.get(code);
  return fault ? new CommandError(`Cannot listen on ${HOST}:${PORT}: ${fault}.`, { cause: error }) : error;
}
