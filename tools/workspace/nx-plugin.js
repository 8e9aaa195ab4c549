// Gives each project its targets, so that a project.json needs only a name and a tag.
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { hasDefaultBuild } from './projects.js';

const JEST = 'node --experimental-vm-modules --no-warnings node_modules/jest/bin/jest.js';

const command = (line, rest) => ({ executor: 'nx:run-commands', options: { command: line }, ...rest });
const jest = (root, config) => `${JEST} --config=${config} --roots=${root} --passWithNoTests`;

function targetsOf(root, project, workspaceRoot) {
  const targets = {
    lint: command(`eslint --max-warnings=0 ${root}`, { cache: true, inputs: ['default', '^shipped', 'linter'] }),
  };
  if (root.startsWith('tools/')) return targets;

  // Never cached: the result also depends on the machine's PostgreSQL, OPA, Kafka and Chromium.
  targets.test = command(jest(root, 'jest.config.js'), { inputs: ['default', '^shipped', 'testRunner'] });
  targets['test-unit'] = command(jest(root, 'jest.unit.config.js'), {
    cache: true,
    inputs: ['default', '^default', 'testRunner'],
  });
  if (hasDefaultBuild(root, project)) {
    // A file compiles without regard to what it imports, so no other project is an input.
    targets.build = command(`node tools/compile.js ${root}`, {
      dependsOn: ['^build'],
      inputs: ['shipped', 'compiler'],
      outputs: [`{workspaceRoot}/dist/${root}`],
    });
  }
  if (dirname(root) === 'apps' && existsSync(join(workspaceRoot, root, 'src/main.ts'))) {
    targets.serve = command(`node tools/dev.js --app ${basename(root)}`, { continuous: true });
  }
  return targets;
}

export const createNodes = [
  '**/project.json',
  (files, _options, { workspaceRoot }) =>
    files.map((file) => {
      const root = dirname(file);
      const project = JSON.parse(readFileSync(join(workspaceRoot, file), 'utf8'));
      return [file, { projects: { [root]: { targets: targetsOf(root, project, workspaceRoot) } } }];
    }),
];
