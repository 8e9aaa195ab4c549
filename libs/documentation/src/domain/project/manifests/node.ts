import { folderOf } from '#contracts';
import { at, entriesAt, textAt } from '../../loose.js';
import { shellWord } from '../../text.js';
import { dependenciesAt, identityAt, type Reader } from './reader.js';

const NODE_LOCKS = { 'pnpm-lock.yaml': 'pnpm', 'yarn.lock': 'yarn', 'bun.lock': 'bun', 'bun.lockb': 'bun' };
const LIFECYCLE_SCRIPT = /^((pre|post)(install|pack|publish|version|test|build|start)|prepare|prepublishOnly)$/;

export const node: Reader = (path, files) => {
  const json: unknown = JSON.parse(files.text(path));
  const locked = Object.entries(NODE_LOCKS).find(([lockfile]) => files.above(path, lockfile).length > 0)?.[1];
  const tool = /^(npm|pnpm|yarn|bun)@/.exec(textAt(json, 'packageManager'))?.[1] ?? locked ?? 'npm';
  const commandOf = (script: string): string =>
    tool === 'npm' && (script === 'start' || script === 'test') ? `npm ${script}` : `${tool} run ${shellWord(script)}`;
  return {
    ...identityAt(json),
    ecosystem: 'Node.js',
    runtime: textAt(json, 'engines', 'node'),
    install: tool === 'npm' && files.has(`${folderOf(path)}package-lock.json`) ? 'npm ci' : `${tool} install`,
    tasks: entriesAt(json, 'scripts')
      .filter(([script, runs]) => textAt(runs) !== '' && !LIFECYCLE_SCRIPT.test(script))
      .map(([script, runs]) => ({ command: commandOf(script), runs: textAt(runs) })),
    dependencies: [
      ...dependenciesAt(at(json, 'dependencies'), false),
      ...dependenciesAt(at(json, 'devDependencies'), true),
    ],
  };
};
