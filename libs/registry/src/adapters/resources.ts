import type { QueryBus } from '@nestjs/cqrs';
import { pathOf, routes, type Download, type Principal, type Resource } from '#contracts';
import type { Concept } from '#language';
import { WithStatus, type Reply } from '#skeleton/http';
import type { Bundle } from '../application/bundle-version.js';
import type { Submitted } from '../application/publish-change.js';
import type { PolicySummary } from '../domain/policies.js';
import type { Version } from '../domain/version.js';
import { ReadProposal } from '../proposals/application/read-proposals.js';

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

export function proposalResource<Attributes>({ id, attributes }: Resource<Attributes>): Resource<Attributes> {
  return { id, attributes, links: { self: pathOf(routes.getProposal, { id }) } };
}

/** The new version, or the proposal that waits to become one. */
export async function changeReply(
  submitted: Submitted,
  reader: Principal,
  queries: QueryBus,
): Promise<Reply<typeof routes.publishChange>> {
  if ('proposalId' in submitted) {
    return new WithStatus(202, proposalResource(await queries.execute(new ReadProposal(submitted.proposalId, reader))));
  }
  const { created, change } = submitted;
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
