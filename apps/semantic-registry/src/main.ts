import { RegistryModule } from '#registry';
import { findOpa, OpaCompiler } from '#skeleton/policy/adapters';
import { messageOf, SettingsError, type Logger, type Settings } from '#skeleton/runtime';
import { runService } from '#skeleton/service';

await runService({
  name: 'semantic-registry',
  requires: ['DATABASE_URL', 'KAFKA_BROKERS'],
  modules: async (settings, logger) => [RegistryModule.register({ compiler: await findCompiler(settings, logger) })],
});

async function findCompiler({ BYLAW_ENGINE }: Settings, logger: Logger): Promise<OpaCompiler | undefined> {
  if (BYLAW_ENGINE === 'builtin') return undefined;
  const opa = await findOpa().catch((error: unknown) => {
    throw new SettingsError(messageOf(error));
  });
  if (opa !== undefined) return new OpaCompiler(opa);
  if (BYLAW_ENGINE === 'auto') logger.warn({}, 'OPA is not installed, so evaluators will use the built-in engine');
  return undefined;
}
