import * as toml from 'smol-toml';
import { parseAllDocuments } from 'yaml';
import { baseNameOf, descriptorKindOf, isGenerated, mayBeSource, roleOf, withoutSecrets } from '#contracts';
import { isJsonObject } from '#language';

/**
 * What leaves the machine. Of a structured file only the keys named here do, so an environment, a command or a Secret
 * stays behind, whatever it is called.
 */

interface Keys {
  readonly [key: string]: Keys | true;
}

const whole = (...keys: string[]): Keys => Object.fromEntries(keys.map((key) => [key, true]));

const IDENTITY = whole('name', 'version', 'description', 'license');
const POD = {
  metadata: whole('labels'),
  spec: { containers: { image: true, ports: whole('containerPort') } },
} as const;
const CRATE = { ...IDENTITY, ...whole('edition', 'rust-version') };
const PYTHON = {
  ...IDENTITY,
  ...whole('requires-python', 'dependencies', 'optional-dependencies', 'scripts', 'group'),
};

const KEPT: Readonly<Record<string, Keys>> = {
  'package.json': { ...IDENTITY, ...whole('engines', 'packageManager', 'scripts', 'dependencies', 'devDependencies') },
  'pyproject.toml': { project: PYTHON, tool: { poetry: PYTHON }, 'dependency-groups': true },
  'Cargo.toml': {
    package: CRATE,
    workspace: { package: CRATE, dependencies: true },
    ...whole('bin', 'dependencies', 'dev-dependencies'),
  },
  compose: { services: { '*': whole('image', 'ports', 'depends_on') } },
  kubernetes: {
    ...whole('apiVersion', 'kind'),
    metadata: whole('name', 'labels'),
    spec: { ...POD.spec, template: POD, jobTemplate: { spec: { template: POD } }, ...whole('selector', 'rules') },
  },
  calm: {
    nodes: whole('unique-id', 'node-type', 'name', 'description'),
    relationships: whole('relationship-type', 'protocol'),
  },
  openapi: {
    ...whole('openapi', 'swagger', 'info', 'paths', 'definitions', 'parameters', 'responses'),
    servers: whole('url'),
    components: whole('schemas', 'parameters', 'responses', 'requestBodies', 'examples'),
  },
};

function pick(value: unknown, keys: Keys | true): unknown {
  if (keys === true) return value;
  if (Array.isArray(value)) return value.map((item) => pick(item, keys));
  const members = isJsonObject(value) ? Object.entries(value) : [];
  return Object.fromEntries(
    members.flatMap(([key, member]) => {
      const inner = Object.hasOwn(keys, key) ? keys[key] : keys['*'];
      return inner === undefined ? [] : [[key, pick(member, inner)]];
    }),
  );
}

function trimmed(path: string, content: string, keys: Keys): string {
  if (path.endsWith('.toml')) return toml.stringify(pick(toml.parse(content), keys));
  if (path.endsWith('.json')) return JSON.stringify(pick(JSON.parse(content), keys));
  const documents = parseAllDocuments(content, { merge: true, logLevel: 'error', uniqueKeys: false });
  const [fault] = documents.flatMap(({ errors }) => errors);
  if (fault) throw fault;
  return documents.map((document) => JSON.stringify(pick(document.toJS(), keys))).join('\n---\n');
}

/** What to send of a file, if anything. Throws if it is not in its format, since it could then not be trimmed. */
export function excerptOf(path: string, read: () => string): string | undefined {
  const role = roleOf(path);
  if (role === undefined || baseNameOf(path).startsWith('.')) return undefined;
  if (role === 'lockfile') return '';
  const content = read()
    .replace(/^\uFEFF/, '')
    .replaceAll('\0', '')
    .replaceAll('\r\n', '\n');
  if (isGenerated(content) || (role === 'source' && !mayBeSource(path, content))) return undefined;
  const kind = role === 'descriptor' ? descriptorKindOf(path, content) : baseNameOf(path);
  // A Helm template is not YAML until it has been filled in.
  if (kind === undefined || (kind === 'kubernetes' && /^\s*\{\{|: \{\{/m.test(content))) return undefined;
  const keys = role === 'descriptor' || role === 'manifest' ? KEPT[kind] : undefined;
  return withoutSecrets(keys ? trimmed(path, content, keys) : content);
}
