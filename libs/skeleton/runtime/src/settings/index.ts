import { z } from 'zod';
import { analyticsSettings } from './analytics.js';
import { auditSettings } from './audit.js';
import { databaseSettings } from './database.js';
import { checkDecisions, decisionsSettings } from './decisions.js';
import { checkDocumentation, documentationSettings } from './documentation.js';
import { checkGuidance, guidanceSettings } from './guidance.js';
import { checkIdentity, identitySettings } from './identity.js';
import { checkKafka, kafkaSettings } from './kafka.js';
import { serverSettings } from './server.js';
import { checkTelemetry, telemetrySettings } from './telemetry.js';

export { urlSettingOf } from './server.js';
export { exportsTraces } from './telemetry.js';

/** Every setting, by its environment variable. docs/settings.md is generated from this. */
export const settingsSchema = z.object({
  ...serverSettings,
  ...databaseSettings,
  ...identitySettings,
  ...kafkaSettings,
  ...decisionsSettings,
  ...auditSettings,
  ...analyticsSettings,
  ...documentationSettings,
  ...guidanceSettings,
  ...telemetrySettings,
});

const CROSS_CHECKS = [checkIdentity, checkKafka, checkDecisions, checkDocumentation, checkGuidance, checkTelemetry];

export type Settings = Readonly<z.output<typeof settingsSchema>>;

/** The injection token of `Settings`. */
export const SETTINGS = Symbol('Settings');

export class SettingsError extends Error {
  override readonly name = 'SettingsError';
}

/** Something that sound settings name cannot be used, such as a database or a port. A later start may succeed. */
export class StartError extends Error {
  override readonly name = 'StartError';
}

/** Reads the settings, and names every bad one at once. An empty variable counts as unset. */
export function readSettings(
  env: Readonly<Record<string, string | undefined>>,
  required: readonly (keyof Settings)[] = [],
): Settings {
  const given = Object.fromEntries(Object.entries(env).filter(([, value]) => value?.trim()));
  const result = settingsSchema.superRefine(checkTogether).safeParse(given);
  const faults = [
    ...required.filter((name) => !(name in given)).map((name) => `${name}: is required`),
    ...(result.error?.issues ?? []).map(({ path, message }) => `${path.join('.')}: ${message}`),
  ];
  if (result.success && faults.length === 0) return result.data;
  throw new SettingsError(`Bad settings. ${faults.join('; ')}.`);
}

function checkTogether(settings: Settings, context: z.RefinementCtx): void {
  const refuse = (name: keyof Settings, message: string): void =>
    context.addIssue({ code: 'custom', path: [name], message });
  const needs = (given: keyof Settings, ...companions: (keyof Settings)[]): void => {
    for (const name of companions) if (settings[given] && !settings[name]) refuse(name, `is required with ${given}`);
  };
  for (const check of CROSS_CHECKS) check({ settings, needs, refuse });
}
