import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFolder } from '#testing';
import { readContext } from './context.js';
import { foldersOf } from './plan.js';

function folderWith(files: Record<string, string>): string {
  const root = scratchFolder();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  return root;
}

const contextOf = (root: string) => readContext(foldersOf(root, {}), { project: 'p', documents: [] });
const pathsIn = (root: string) => contextOf(root).files.map(({ path }) => path);

test('no secret is sent, wherever it stands', () => {
  const context = contextOf(
    folderWith({
      '.env': 'A=hunter2',
      id_rsa: 'hunter2',
      'keys.txt': 'hunter2',
      'config.json': '{"password": "hunter2"}',
      'compose.yaml': 'x: &x {environment: {A: hunter2}}\nservices: {db: {<<: *x, image: postgres, command: hunter2}}',
      'compose.broken.yaml': 'services: [hunter2',
      'k8s.yaml': [
        'apiVersion: v1\nkind: Secret\nmetadata: {name: s, annotations: {last: hunter2}}\nstringData: {a: hunter2}',
        'apiVersion: v1\nkind: Pod\nmetadata: {name: p}\nspec: {containers: [{image: web, env: [{value: hunter2}]}]}',
      ].join('\n---\n'),
      'package.json': JSON.stringify({
        config: { a: 'hunter2' },
        scripts: { start: 'API_TOKEN="hunter2" node . --db-password=hunter2' },
        dependencies: { a: 'git+https://me:hunter2@git.example/a' },
      }),
      'pyproject.toml': '[project]\nname = "p"\n[tool.pytest.env]\nA = "hunter2"',
      'README.md': '-----BEGIN RSA PRIVATE KEY-----\nhunter2\n-----END RSA PRIVATE KEY-----',
    }),
  );
  expect(JSON.stringify(context)).not.toContain('hunter2');
  const sent = Object.fromEntries(context.files.map(({ path, content }) => [path, content]));
  expect(Object.keys(sent)).toEqual(['README.md', 'compose.yaml', 'k8s.yaml', 'package.json', 'pyproject.toml']);
  expect(JSON.parse(sent['compose.yaml']!)).toEqual({ services: { db: { image: 'postgres' } } });
  expect(JSON.parse(sent['package.json']!).scripts.start).toBe('API_TOKEN="REDACTED" node . --db-password=REDACTED');
  expect(context.unreadable).toEqual(['compose.broken.yaml']);
});

test('of Java builds and of linked files, only what documents need is sent', () => {
  const { files } = contextOf(
    folderWith({
      'pom.xml':
        '<project><properties><java.version>21</java.version><db.login>hunter2</db.login></properties></project>',
      'build.gradle': "implementation 'a:b:1'\ncredentials {\n  password 'hunter2'\n}",
      'gradle.properties': 'login=hunter2\nbootVersion=3',
      'api.yaml': "openapi: 3.1.0\ninfo: {}\npaths: {/a: {$ref: 'parts/all.yaml#/A'}, /b: {$ref: '../out.yaml'}}",
      'parts/all.yaml': "A: {get: {$ref: '#/B'}}\nB: {summary: b}\nC: hunter2",
      'parts/other.yaml': 'A: hunter2',
    }),
  );
  expect(Object.fromEntries(files.map(({ path, content }) => [path, content]))).toEqual({
    'api.yaml': expect.any(String),
    'build.gradle': "implementation 'a:b:1'",
    'gradle.properties': 'bootVersion=3',
    'pom.xml': '<project><properties><java.version>21</java.version></properties></project>',
    'parts/all.yaml': '{"A":{"get":{"$ref":"#/B"}},"B":{"summary":"b"}}',
  });
});

test('every .gitignore counts, also one above the folder', () => {
  const root = folderWith({
    '.git/info/exclude': 'ADR-1.md',
    '.gitignore': 'drafts/\n*-private.md',
    'app/adr/.gitignore': '!4-private.md',
    ...Object.fromEntries(
      ['ADR-1', 'drafts/ADR-2', 'adr/3-private', 'adr/4-private', 'adr/5'].map((name) => [`app/${name}.md`, '# A']),
    ),
  });
  expect(pathsIn(join(root, 'app'))).toEqual(['adr/4-private.md', 'adr/5.md']);
});

test('no link is followed, to read or to write', () => {
  const [root, outside] = [folderWith({ 'ADR-1.md': '# A' }), folderWith({ 'ADR-2.md': '# B' })];
  symlinkSync(join(outside, 'ADR-2.md'), join(root, 'README.md'));
  symlinkSync(outside, join(root, 'adr'));
  expect(pathsIn(root)).toEqual(['ADR-1.md']);
  symlinkSync(outside, join(root, 'docs'));
  expect(() => foldersOf(root, {})).toThrow('is a symbolic link');
});
