import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { OPA_VERSION } from '#skeleton/policy/adapters';
import { readSettings, settingsSchema } from '#skeleton/runtime';
import { describeWith, scratchFolder, WORKSPACE } from '#testing';
import { appsOf, FIRST_BUILD_MS, imageOf, ofKind, PEER_URL, peersIn, readManifests } from './test/deployment.js';

const APPS = readdirSync(join(WORKSPACE, 'apps')).filter((name) => {
  const main = join(WORKSPACE, 'apps', name, 'src/main.ts');
  return existsSync(main) && readFileSync(main, 'utf8').includes('runService(');
});
const KEYS = { BYLAW_JWT_SECRET: 'j'.repeat(32), BYLAW_SERVICE_SECRET: 's'.repeat(32) };
const SECRET = { ...KEYS, DATABASE_URL: 'postgres://bylaw@database:5432/bylaw' };
/** Read by Node and the OpenTelemetry SDK. */
const NOT_BYLAWS = ['NODE_ENV', 'OTEL_TRACES_SAMPLER', 'OTEL_TRACES_SAMPLER_ARG'];

const unknownAmong = (names: string[]) =>
  names.filter((name) => !(name in settingsSchema.shape) && !NOT_BYLAWS.includes(name));
const selects = ({ matchLabels }, labels) => Object.entries(matchLabels).every(([key, value]) => labels[key] === value);

test('each image runs its own app as a user, and only the registry has OPA', () => {
  for (const app of APPS) {
    expect(imageOf(app)).toMatchObject({ user: '1000:1000', workdir: '/app', env: { HOST: '0.0.0.0' } });
    expect(imageOf(app).entrypoint).toEqual(['node', `dist/apps/${app}/src/main.js`]);
    const opa = app === 'semantic-registry' && { '/usr/local/bin/opa': '/go/bin/opa' };
    expect(imageOf(app).copies).toEqual({ '/app': `/images/${app}`, ...opa });
  }
  expect(imageOf('opa').run).toContain(`opa@${OPA_VERSION}`);
});

describeWith('manifests', 'the Compose file', () => {
  const secrets = { ...KEYS, POSTGRES_PASSWORD: 'p' };
  let services, deployed;
  beforeAll(async () => {
    ({ services } = await readManifests('compose', 'docker/compose.yaml', secrets));
    deployed = appsOf(await readManifests('kustomize', 'k8s/overlays/staging'), SECRET);
  }, FIRST_BUILD_MS);

  test.each(Object.keys(secrets))('has no default for %s', async (name) => {
    const reading = readManifests('compose', 'docker/compose.yaml', { ...secrets, [name]: undefined });
    await expect(reading).rejects.toThrow(`required variable ${name} is missing`);
  });

  test.each(APPS)('gives %s the settings that Kubernetes does, and time to stop', (app) => {
    const { build, environment, stop_grace_period } = services[app];
    const { env } = deployed.find(({ name }) => name === app);
    const own = (name: string) => PEER_URL.test(name) || name in SECRET;
    expect(build.target).toBe(app);
    expect(unknownAmong(Object.keys(environment))).toEqual([]);
    expect(Object.keys(environment).filter(own).sort()).toEqual(Object.keys(env).filter(own).sort());
    expect(peersIn(environment).map(String).sort()).toEqual(peersIn(env).map(String).sort());
    expect('KAFKA_BROKERS' in environment).toBe('DATABASE_URL' in environment);
    expect(parseInt(stop_grace_period)).toBeGreaterThan(readSettings(environment).BYLAW_SHUTDOWN_TIMEOUT + 10);
  });

  test('publishes ports on loopback only', () => {
    const published = Object.keys(services).flatMap((name) => services[name].ports ?? []);
    expect(published.map(({ host_ip, target }) => `${host_ip}:${target}`)).toEqual([
      '127.0.0.1:8000',
      '127.0.0.1:9094',
    ]);
  });
});

describeWith('manifests', 'the Kubernetes manifests', () => {
  test.each([
    ['a misspelt field', 'periodSeconds', 'periodSecond', /unknown field .*periodSecond"/],
    ['a wrong type', 'fsGroup: 1000', 'fsGroup: many', /cannot unmarshal string/],
    ['a pod that may gain privileges', 'Escalation: false', 'Escalation: true', /restricted pod security/],
  ])('would not pass with %s', async (_, from, to, reason) => {
    const folder = scratchFolder();
    cpSync(join(WORKSPACE, 'k8s/base'), folder, { recursive: true });
    const file = join(folder, 'every-app.yaml');
    writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));
    await expect(readManifests('kustomize', folder)).rejects.toThrow(reason);
  });

  describe.each(readdirSync(join(WORKSPACE, 'k8s/overlays')))('of %s', (overlay) => {
    let objects, apps;
    const named = (kind: string, name: string) => ofKind(objects, kind).find(({ metadata }) => metadata.name === name);
    beforeAll(async () => {
      objects = await readManifests('kustomize', `k8s/overlays/${overlay}`);
      apps = appsOf(objects, SECRET).sort((a, b) => a.name.localeCompare(b.name));
    });

    /** Whether the policies of `pod` let it exchange with `other`: a pod of ours, or else something in a namespace. */
    function allows(direction: 'ingress' | 'egress', pod, other, port: number): boolean {
      const policies = ofKind(objects, 'NetworkPolicy')
        .map(({ spec }) => spec)
        .filter(
          ({ podSelector, policyTypes }) =>
            selects(podSelector, pod.labels) && policyTypes.join().toLowerCase().includes(direction),
        );
      const isOther = ({ podSelector, namespaceSelector }) =>
        podSelector ? selects(podSelector, other.labels ?? {}) : selects(namespaceSelector, other.namespace ?? {});
      const admits = ({ ports, from, to }) =>
        (ports?.some((range) => range.port <= port && port <= (range.endPort ?? range.port)) ?? true) &&
        ((from ?? to)?.some(isOther) ?? true);
      return policies.length === 0 || policies.some((policy) => policy[direction]?.some(admits));
    }

    test("have every field that Kubernetes' schemas require, and only values that they allow", () => {
      for (const object of objects) {
        const Model = createRequire(import.meta.url)(`kubernetes-models/${object.apiVersion}/${object.kind}`)[
          object.kind
        ];
        expect(() => new Model(object).validate()).not.toThrow();
      }
    });

    test('run every app, with settings, ports and a deadline that agree', () => {
      expect(apps.map(({ name }) => name)).toEqual(APPS);
      for (const { name, labels, template, container, image, env } of apps) {
        const settings = readSettings(env);
        expect(unknownAmong([...Object.keys(env), ...container.env.map((variable) => variable.name)])).toEqual([]);
        expect(image).toEqual(imageOf(name));
        expect(container).not.toHaveProperty('command');
        expect(container.securityContext.readOnlyRootFilesystem).toBe(true);
        expect(image.user).toBe(
          `${template.spec.securityContext.runAsUser}:${template.spec.securityContext.runAsGroup}`,
        );
        expect(container.ports).toEqual([
          { name: 'http', containerPort: settings.PORT },
          { name: 'metrics', containerPort: settings.BYLAW_METRICS_PORT },
        ]);
        expect(template.metadata.annotations['prometheus.io/port']).toBe(env.BYLAW_METRICS_PORT);
        const secondsToStop = settings.BYLAW_SHUTDOWN_DELAY + settings.BYLAW_SHUTDOWN_TIMEOUT + 10;
        expect(template.spec.terminationGracePeriodSeconds).toBeGreaterThan(secondsToStop);

        const service = named('Service', name).spec;
        expect(service.ports).toMatchObject([{ port: settings.PORT, targetPort: 'http' }]);
        for (const selector of [{ matchLabels: service.selector }, named('PodDisruptionBudget', name).spec.selector]) {
          expect(apps.map((app) => app.labels).filter((candidate) => selects(selector, candidate))).toEqual([labels]);
        }
      }
    });

    test('leave the number of replicas to the autoscaler where there is one, and lead the ingress to the gateway', () => {
      const scaled = ofKind(objects, 'HorizontalPodAutoscaler').map(({ spec }) => spec.scaleTargetRef.name);
      expect(scaled.sort()).toEqual(APPS.filter((name) => named('Deployment', name).spec.replicas === undefined));
      const { rules, tls } = named('Ingress', 'bylaw').spec;
      expect(rules).toMatchObject([
        { host: tls[0].hosts[0], http: { paths: [{ backend: { service: { name: 'gateway' } } }] } },
      ]);
    });

    test('let an app reach exactly the apps that its settings name', () => {
      for (const caller of apps) {
        const reached = apps.filter(
          (app) => allows('egress', caller, app, 8000) && allows('ingress', app, caller, 8000),
        );
        expect(reached.map(({ name }) => `${name}:8000`).sort()).toEqual(
          peersIn(caller.env)
            .map(({ host }) => host)
            .sort(),
        );
      }
    });

    test('mount the authorities in each app that has a database', () => {
      for (const { container, template } of apps.filter(({ env }) => env.DATABASE_URL)) {
        const { name } = container.volumeMounts.find(({ mountPath }) => mountPath === '/etc/bylaw/ca');
        expect(template.spec.volumes).toContainEqual({ name, configMap: { name: 'bylaw-ca', optional: true } });
      }
    });

    test('let clients reach only the gateway, and Prometheus only the metrics', () => {
      const open = (namespace, port) =>
        apps.filter((app) => allows('ingress', app, { namespace }, port)).map(({ name }) => name);
      const [client, monitoring] = [{ 'bylaw/client': 'true' }, { 'bylaw/monitoring': 'true' }];
      expect([open(client, 8000), open(client, 9464)]).toEqual([['gateway'], []]);
      expect([open(monitoring, 8000), open(monitoring, 9464)]).toEqual([[], APPS]);
      expect([open({}, 8000), open({}, 9464)]).toEqual([[], []]);
    });

    test('let an app out to what it is set to use, and no further', () => {
      for (const app of apps) {
        const { DATABASE_URL, KAFKA_BROKERS, BYLAW_JWKS_URL, OTEL_EXPORTER_OTLP_ENDPOINT } = readSettings(app.env);
        const reaches = (port, namespace = {}) => allows('egress', app, { namespace }, Number(port));
        const storePorts = [5432, 6432, 9096, ...KAFKA_BROKERS.map((broker) => broker.split(':')[1])];
        for (const port of storePorts) expect(reaches(port)).toBe(DATABASE_URL !== undefined);
        expect([reaches(53), reaches(443), reaches(80)]).toEqual([true, BYLAW_JWKS_URL !== undefined, false]);
        expect(
          reaches(new URL(OTEL_EXPORTER_OTLP_ENDPOINT ?? 'http://any:4318').port, { 'bylaw/monitoring': 'true' }),
        ).toBe(true);
      }
    });
  });
});
