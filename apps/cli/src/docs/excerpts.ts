import * as toml from 'smol-toml';
import { parseAllDocuments } from 'yaml';
import { baseNameOf, descriptorKindOf, isGenerated, mayBeSource, roleOf, withoutSecrets } from '#contracts';
import { isJsonObject } from '#language';
import { trimmedGradle, trimmedPom } from './java-excerpts.js';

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
  ...whole('requires-python', 'dependencies', 'optional-dependencies', 'dev-dependencies', 'scripts', 'group'),
};
const ARTIFACT = whole('groupId', 'artifactId', 'version', 'scope');
const POM = {
  project: {
    ...{ ...ARTIFACT, ...whole('description', 'packaging', 'properties') },
    parent: ARTIFACT,
    licenses: { license: whole('name') },
    dependencies: { dependency: ARTIFACT },
    dependencyManagement: { dependencies: { dependency: ARTIFACT } },
    build: { plugins: { plugin: { ...ARTIFACT, configuration: whole('release', 'source') } } },
  },
};
const CALM_ID = whole('unique-id', 'uniqueId');

const KEPT: Readonly<Record<string, Keys>> = {
  'package.json': { ...IDENTITY, ...whole('engines', 'packageManager', 'scripts', 'dependencies', 'devDependencies') },
  'pyproject.toml': {
    project: PYTHON,
    tool: { poetry: PYTHON, uv: whole('dev-dependencies') },
    'dependency-groups': true,
  },
  Pipfile: whole('packages', 'dev-packages', 'requires'),
  'Cargo.toml': {
    package: CRATE,
    workspace: { package: CRATE, dependencies: true },
    ...whole('bin', 'dependencies', 'dev-dependencies'),
  },
  // An empty set of keys tells only that the member is there.
  compose: { services: { '*': { ...whole('image', 'ports', 'depends_on'), build: {}, extends: {} } } },
  kubernetes: {
    ...whole('apiVersion', 'kind'),
    metadata: whole('name', 'labels'),
    spec: { ...POD.spec, template: POD, jobTemplate: { spec: { template: POD } }, ...whole('selector', 'rules') },
  },
  calm: {
    ...whole('$schema', 'flows', 'controls'),
    nodes: { ...CALM_ID, ...whole('node-type', 'name', 'description', 'controls'), domains: {} },
    relationships: {
      ...{ ...CALM_ID, ...whole('relationship-type', 'protocol', 'controls', 'parties') },
      ...whole('connects', 'interacts', 'deployed-in', 'composed-of', 'actor', 'nodes', 'container'),
      ...whole('source', 'source-node', 'from', 'destination', 'destination-node', 'target', 'to'),
    },
  },
  openapi: {
    ...whole('openapi', 'swagger', 'info', 'paths', 'definitions', 'parameters', 'responses'),
    ...whole('host', 'basePath', 'schemes', 'security', 'securityDefinitions'),
    servers: { url: true, variables: { '*': whole('default') } },
    components: whole(
      '$ref',
      'schemas',
      'parameters',
      'responses',
      'requestBodies',
      'examples',
      'pathItems',
      'securitySchemes',
    ),
    webhooks: { '*': {} },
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

export function documentsIn(path: string, content: string): unknown[] {
  if (path.endsWith('.json')) return [JSON.parse(content)];
  const documents = parseAllDocuments(content, { merge: true, logLevel: 'error', uniqueKeys: false });
  const [fault] = documents.flatMap(({ errors }) => errors);
  if (fault) throw fault;
  return documents.map((document) => document.toJS() as unknown);
}

function trimmed(path: string, content: string, kind: string): string {
  if (kind === 'pom.xml') return trimmedPom(content, (document) => pick(document, POM));
  if (kind.includes('gradle')) return trimmedGradle(content);
  const keys = Object.hasOwn(KEPT, kind) ? KEPT[kind] : undefined;
  if (!keys) return content;
  if (/\.toml$|Pipfile$/.test(path)) return toml.stringify(pick(toml.parse(content), keys));
  return documentsIn(path, content)
    .map((document) => JSON.stringify(pick(document, keys)))
    .join('\n---\n');
}

/** What to send of a file, if anything. Throws if it is not in its format, since it could then not be trimmed. */
export function excerptOf(path: string, read: () => string): string | undefined {
  const role = roleOf(path);
  if (role === undefined || baseNameOf(path).startsWith('.')) return undefined;
  if (role === 'lockfile') return '';
  const content = read().replaceAll('\0', '').replaceAll('\r\n', '\n');
  if (isGenerated(content) || (role === 'source' && !mayBeSource(path, content))) return undefined;
  const kind = role === 'descriptor' ? descriptorKindOf(path, content) : baseNameOf(path);
  // A Helm template is not YAML until it has been filled in.
  if (kind === undefined || (kind === 'kubernetes' && /^\s*\{\{|: \{\{/m.test(content))) return undefined;
  return withoutSecrets(role === 'source' || role === 'readme' ? content : trimmed(path, content, kind));
}
