import { at, entriesAt, listAt, textAt } from '../loose.js';
import { unique } from '../text.js';
import type { Topology } from './facts.js';
import type { ProjectFiles } from './project-files.js';

const WORKLOADS = new Set(['Deployment', 'StatefulSet', 'DaemonSet', 'Job', 'CronJob', 'Pod']);

const podOf = (workload: unknown): unknown =>
  at(workload, 'spec', 'template') ?? at(workload, 'spec', 'jobTemplate', 'spec', 'template') ?? workload;

const imageOf = (workload: unknown): string => textAt(listAt(podOf(workload), 'spec', 'containers')[0], 'image');

/** Takes all files at once, since a Service often stands apart from its workload. No environment or Secret is read. */
export function readKubernetes(files: ProjectFiles, paths: readonly string[]): Topology {
  const objects = files
    .readEach('architecture', paths, (path) => files.documents(path).map((document) => ({ path, document })))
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
