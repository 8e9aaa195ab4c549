import { at, entriesAt, keysAt, listAt, textAt, textsAt } from '../loose.js';
import { capitalised, unique } from '../text.js';
import type { Component, Connection } from './facts.js';

/** What Compose, Kubernetes and CALM files say runs, and what talks to what. No environment or secret is read. */
export interface Topology {
  readonly components: readonly Component[];
  readonly connections: readonly Connection[];
}

export function readCompose(path: string, document: unknown): Topology {
  const services = entriesAt(document, 'services');
  const portOf = (port: unknown): string =>
    textAt(port) || [textAt(port, 'published'), textAt(port, 'target')].filter(Boolean).join(':');
  return {
    components: services.map(([name, service]) => ({
      ...{ name, path, kind: 'Compose service', description: '' },
      image: textAt(service, 'image'),
      ports: listAt(service, 'ports').map(portOf),
    })),
    connections: services.flatMap(([from, service]) =>
      [...textsAt(service, 'depends_on'), ...keysAt(service, 'depends_on')].map((to) => ({ from, to, label: '' })),
    ),
  };
}

const WORKLOADS = new Set(['Deployment', 'StatefulSet', 'DaemonSet', 'Job', 'CronJob', 'Pod']);

const podOf = (workload: unknown): unknown =>
  at(workload, 'spec', 'template') ?? at(workload, 'spec', 'jobTemplate', 'spec', 'template') ?? workload;

const imageOf = (workload: unknown): string => textAt(listAt(podOf(workload), 'spec', 'containers')[0], 'image');

/** Takes the documents of all files at once, since a Service often stands apart from its workload. */
export function readKubernetes(documents: readonly { path: string; document: unknown }[]): Topology {
  const objects = documents
    .map((file) => ({ ...file, kind: textAt(file.document, 'kind'), name: textAt(file.document, 'metadata', 'name') }))
    .filter(({ name }) => name !== '');
  // One without an image is a Kustomize patch.
  const workloads = objects.filter(({ kind, document }) => WORKLOADS.has(kind) && imageOf(document) !== '');
  const ingresses = objects.filter(({ kind }) => kind === 'Ingress');

  const behind = (service: string): string[] => {
    const found = objects.find(({ kind, name }) => kind === 'Service' && name === service);
    const selector = entriesAt(found?.document, 'spec', 'selector');
    const isSelected = ({ document }: { document: unknown }): boolean =>
      selector.every(([label, value]) => at(podOf(document), 'metadata', 'labels', label) === value);
    return selector.length === 0 ? [] : workloads.filter(isSelected).map(({ name }) => name);
  };
  return {
    components: [...ingresses, ...workloads].map(({ path, document, kind, name }) => {
      const containers = listAt(podOf(document), 'spec', 'containers');
      return {
        ...{ name: kind === 'Ingress' ? `${name} ingress` : name, path, kind: `Kubernetes ${kind}`, description: '' },
        image: imageOf(document),
        ports: containers.flatMap((one) => listAt(one, 'ports').map((port) => textAt(port, 'containerPort'))),
      };
    }),
    connections: ingresses.flatMap(({ document, name }) => {
      const paths = listAt(document, 'spec', 'rules').flatMap((rule) => listAt(rule, 'http', 'paths'));
      const targets = unique(paths.flatMap((route) => behind(textAt(route, 'backend', 'service', 'name'))));
      return targets.map((to) => ({ from: `${name} ingress`, to, label: 'routes to' }));
    }),
  };
}

/** A FINOS CALM architecture. */
export function readCalm(path: string, document: unknown): Topology {
  const nodes = listAt(document, 'nodes').filter((node) => textAt(node, 'unique-id') !== '');
  const names = new Map(nodes.map((node) => [textAt(node, 'unique-id'), textAt(node, 'name')]));
  const nameOf = (id: string): string => names.get(id) || id;

  const connections = listAt(document, 'relationships').flatMap((relationship) => {
    const type = at(relationship, 'relationship-type');
    const link = (from: string[], to: string[], label: string): Connection[] =>
      from.flatMap((one) => to.map((other) => ({ from: nameOf(one), to: nameOf(other), label })));
    const end = (name: string): string[] => textsAt(type, 'connects', name, 'node');
    return [
      ...link(end('source'), end('destination'), textAt(relationship, 'protocol') || 'connects to'),
      ...link(textsAt(type, 'interacts', 'actor'), textsAt(type, 'interacts', 'nodes'), 'uses'),
      ...link(textsAt(type, 'deployed-in', 'nodes'), textsAt(type, 'deployed-in', 'container'), 'deployed in'),
      ...link(textsAt(type, 'composed-of', 'container'), textsAt(type, 'composed-of', 'nodes'), 'contains'),
    ];
  });
  const components = nodes.map((node) => ({
    name: nameOf(textAt(node, 'unique-id')),
    kind: capitalised(textAt(node, 'node-type')),
    description: textAt(node, 'description'),
    ...{ image: '', ports: [], path },
  }));
  return { components, connections };
}
