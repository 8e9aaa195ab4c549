import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DockerfileParser } from 'dockerfile-ast';
import { startProcess, WORKSPACE } from '#testing';
import { buildManifestReader } from '../../../../tools/manifests/build.js';

/** Long enough for Go to build the reader, the first time. */
export const FIRST_BUILD_MS = 600_000;

/** Reads a Kustomize folder or a Compose file with the real libraries, or throws what they object to. */
export async function readManifests(kind: 'kustomize' | 'compose', path: string, env = {}) {
  const reader = await buildManifestReader();
  const { code, stdout, stderr } = await startProcess(reader, [kind, resolve(WORKSPACE, path)], { env }).ended;
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** What the Dockerfile makes of one of its targets. */
export function imageOf(target: string) {
  const stages = new Map();
  let stage;
  for (const line of DockerfileParser.parse(
    readFileSync(join(WORKSPACE, 'docker/Dockerfile'), 'utf8'),
  ).getInstructions()) {
    const [keyword, text] = [line.getKeyword(), line.getArgumentsContent()];
    const words = text.split(/\s+/);
    if (keyword === 'FROM')
      stages.set(words[2], (stage = structuredClone(stages.get(words[0]) ?? { env: {}, copies: {} })));
    else if (keyword === 'ENV') Object.assign(stage.env, Object.fromEntries(words.map((pair) => pair.split('='))));
    else if (keyword === 'COPY') stage.copies[words.at(-1)] = words.at(-2);
    else stage[keyword.toLowerCase()] = text.includes('["') ? JSON.parse(text.slice(text.indexOf('["'))) : text;
  }
  return stages.get(target);
}

export const ofKind = (objects, kind: string) => objects.filter((object) => object.kind === kind);

/** Each Deployment's app, with the variables that its container would get if the Secret held `secret`. */
export function appsOf(objects, secret: Record<string, string>) {
  return ofKind(objects, 'Deployment').map(({ metadata: { name }, spec: { template } }) => {
    const [container] = template.spec.containers;
    const image = imageOf(/^bylaw\/([\w-]+)/.exec(container.image)[1]);
    const env = { ...image.env };
    for (const { configMapRef } of container.envFrom) {
      Object.assign(env, ofKind(objects, 'ConfigMap').find(({ metadata }) => metadata.name === configMapRef.name).data);
    }
    for (const { name, value, valueFrom } of container.env) {
      const given = value ?? secret[valueFrom.secretKeyRef.key];
      if (given !== undefined) env[name] = given;
      else if (!valueFrom.secretKeyRef.optional) throw new Error(`The Secret lacks ${valueFrom.secretKeyRef.key}.`);
    }
    return { name, labels: template.metadata.labels, template, container, image, env };
  });
}

/** The settings that name another app. */
export const PEER_URL = /^BYLAW_(REGISTRY|EVALUATOR|DOCUMENTATION|ANALYTICS)_URL$/;

export const peersIn = (env: Record<string, string>) =>
  Object.keys(env)
    .filter((name) => PEER_URL.test(name))
    .map((name) => new URL(env[name]));
