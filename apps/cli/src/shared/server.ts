import { Option, type Command } from 'commander';
import type { Settings } from '#skeleton/runtime';
import { CommandError, usageError } from '../failure.js';
import { dataDirOption, settingsWith } from '../settings.js';
import { ADMIN, existingKey, sign } from '../signing.js';
import { jsonOption, type OutputFlags } from './output.js';

const LOCAL_TOKEN_SECONDS = 3600;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const WILDCARDS = new Map([
  ['0.0.0.0', '127.0.0.1'],
  ['::', '::1'],
]);

export interface ServerFlags extends OutputFlags {
  readonly url?: string;
  readonly token?: string;
  readonly dataDir?: string;
}

export interface Server {
  readonly url: string;
  readonly token: string;
}

/** Gives a command the flags of `ServerFlags`. */
export function withServerOptions(command: Command): Command {
  return command
    .addOption(new Option('--url <url>', 'the server (BYLAW_URL, or the local one)'))
    .addOption(new Option('--token <token>', "a bearer token (BYLAW_TOKEN, or one from the local server's key)"))
    .addOption(dataDirOption())
    .addOption(jsonOption());
}

/** A token is made only for a server on this machine: an administrator's must never go to a mistyped address. */
export async function findServer(flags: ServerFlags): Promise<Server> {
  const [named, token] = [given(flags.url, 'BYLAW_URL'), given(flags.token, 'BYLAW_TOKEN')];
  if (named !== undefined && !(/^https?:\/\//i.test(named) && URL.canParse(named))) {
    throw usageError(`"${named}" is not a URL such as http://127.0.0.1:8000.`);
  }
  if (token !== undefined && !/^[!-~]+$/.test(token)) throw usageError('The token holds characters that no token has.');
  if (named !== undefined && token !== undefined) return { url: named, token };
  if (named !== undefined && !isLoopback(named)) {
    throw usageError(`Give a token for ${new URL(named).origin}, with --token or BYLAW_TOKEN.`);
  }
  const settings = await settingsWith({ dataDir: flags.dataDir });
  return { url: named ?? localUrl(settings), token: token ?? (await localToken(settings)) };
}

export function isLoopback(url: string): boolean {
  return LOOPBACK.test(new URL(url).hostname);
}

function given(flag: string | undefined, variable: string): string | undefined {
  const text = (flag ?? process.env[variable])?.trim();
  return text === '' ? undefined : text;
}

function localUrl({ HOST, PORT }: Settings): string {
  const host = WILDCARDS.get(HOST) ?? HOST;
  return `http://${host.includes(':') ? `[${host}]` : host}:${PORT}`;
}

async function localToken(settings: Settings): Promise<string> {
  const key = await existingKey(settings).catch((error: unknown) => {
    throw error instanceof CommandError
      ? usageError(`Give a token with --token or BYLAW_TOKEN. ${error.message}`)
      : error;
  });
  return sign(key, settings, ADMIN, LOCAL_TOKEN_SECONDS);
}
