import {
  baseNameOf,
  descriptorKindOf,
  fileAtUrl,
  fileBeside,
  pointerStepsOf,
  roleOf,
  withoutSecrets,
  type ProjectContext,
} from '#contracts';
import { isJsonObject } from '#language';

type File = ProjectContext['files'][number];

/** CALM's keys for a requirement, a configuration and a flow, which may be URLs of files that the project holds. */
const CALM_LINK = /(requirement|config)-url$|^flows$/;

function linksIn(value: unknown, key = ''): { key: string; link: string }[] {
  if (typeof value === 'string') return key === '$ref' || CALM_LINK.test(key) ? [{ key, link: value }] : [];
  if (Array.isArray(value)) return value.flatMap((item) => linksIn(item, key));
  return isJsonObject(value) ? Object.entries(value).flatMap(([inner, member]) => linksIn(member, inner)) : [];
}

/** The part of a document that a pointer names, with the keys that lead to it. A list on the way is kept whole. */
function partAt(document: unknown, [step, ...rest]: readonly string[]): unknown {
  if (step === undefined || Array.isArray(document)) return document;
  return isJsonObject(document) && Object.hasOwn(document, step) ? { [step]: partAt(document[step], rest) } : {};
}

function united(one: unknown, other: unknown): unknown {
  if (!isJsonObject(one) || !isJsonObject(other)) return other;
  const members = Object.entries(other).map(([key, member]) => [key, united(one[key], member)] as const);
  return { ...one, ...Object.fromEntries(members) };
}

/** An excerpt is JSON, with a line for each document. The server reports one that is not. */
function firstDocumentIn(excerpt: string): unknown {
  try {
    return JSON.parse(excerpt.split('\n', 1)[0] ?? '');
  } catch {
    return undefined;
  }
}

/**
 * The files that OpenAPI and CALM files link to. Of each, only the parts that are linked to are sent. `read` gives
 * nothing for a file that cannot be parsed.
 */
export function linkedFiles(sent: readonly File[], paths: readonly string[], read: (path: string) => unknown): File[] {
  const candidates = paths.filter((path) => roleOf(path) === 'descriptor' && !baseNameOf(path).startsWith('.'));
  const open = new Set(candidates);
  for (const { path } of sent) open.delete(path);
  const pending = sent
    .filter(({ path, content }) => open.size > 0 && /^(openapi|calm)$/.test(descriptorKindOf(path, content) ?? ''))
    .filter(({ path }) => roleOf(path) === 'descriptor')
    .map(({ path, content }) => ({ path, value: firstDocumentIn(content) }));
  const [documents, parts, followed] = [new Map<string, unknown>(), new Map<string, unknown>(), new Set<string>()];
  for (const { path: from, value } of pending) {
    for (const { key, link } of linksIn(value)) {
      const beside = link.startsWith('#') ? from : fileBeside(from, link);
      const path = beside ?? (key === '$ref' ? undefined : fileAtUrl(link, candidates));
      const target = JSON.stringify([path, pointerStepsOf(link)]);
      if (path === undefined || !open.has(path) || followed.has(target)) continue;
      followed.add(target);
      if (!documents.has(path)) documents.set(path, read(path));
      if (documents.get(path) === undefined) continue;
      const part = partAt(documents.get(path), pointerStepsOf(link));
      parts.set(path, united(parts.get(path), part));
      pending.push({ path, value: part });
    }
  }
  return [...parts].map(([path, part]) => ({ path, content: withoutSecrets(JSON.stringify(part)) }));
}
