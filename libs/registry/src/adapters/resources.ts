import { pathOf, routes, type Download, type Resource } from '#contracts';
import type { Concept } from '#language';
import { WithStatus } from '#skeleton/http';
import type { Bundle } from '../application/bundle-version.js';
import type { WriteResult } from '../application/model-writer.js';
import type { PolicySummary } from '../domain/policies.js';
import type { Version } from '../domain/version.js';

export function conceptResource<Attributes extends Concept>(concept: Attributes): Resource<Attributes> {
  const { name, type } = concept;
  return {
    id: name,
    attributes: concept,
    links: {
      self: pathOf(routes.getConcept, { name }),
      versions: `${routes.listVersions.path}?filter[changed]=${encodeURIComponent(name)}`,
      ...(type === 'Entity' && { policies: `${routes.listPolicies.path}?filter[entity]=${encodeURIComponent(name)}` }),
    },
  };
}

export function policyResource<Attributes extends PolicySummary>(policy: Attributes): Resource<Attributes> {
  const { name: id, entity } = policy;
  return {
    id,
    attributes: policy,
    links: {
      self: pathOf(routes.getPolicy, { id }),
      rego: pathOf(routes.getPolicyRego, { id }),
      concept: pathOf(routes.getConcept, { name: entity ?? id }),
    },
  };
}

export function versionResource<Attributes extends Version>(
  version: Attributes,
): Resource<Omit<Attributes, 'createdAt'> & { createdAt: string }> {
  const attributes = { ...version, createdAt: version.createdAt.toISOString() };
  return { id: String(version.semanticVersion), attributes, links: versionLinks(version.semanticVersion) };
}

export function changeReply({ created, change }: WriteResult): WithStatus<Resource<WriteResult['change']>> {
  const { semanticVersion } = change;
  const resource = { id: String(semanticVersion), attributes: change, links: versionLinks(semanticVersion) };
  return new WithStatus(created ? 201 : 200, resource);
}

export function bundleDownload({ semanticVersion, content, hash }: Bundle): Download {
  const headers = { etag: `"${hash}"`, 'cache-control': 'private, no-cache' };
  return { mediaType: 'application/gzip', content, filename: `bylaw-v${semanticVersion}.tar.gz`, headers };
}

function versionLinks(version: number): Record<string, string> {
  return {
    self: pathOf(routes.getVersion, { version }),
    diff: pathOf(routes.diffVersion, { version }),
    bundle: pathOf(routes.getVersionBundle, { version }),
  };
}
