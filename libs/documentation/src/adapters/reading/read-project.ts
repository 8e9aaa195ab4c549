import { posix } from 'node:path';
import { invalid, projectContextSchema, validate, type ProjectContext } from '#contracts';
import { parseJsonBody } from '#skeleton/http/json-body';
import { sha256 } from '#skeleton/runtime';
import type { ProjectRecord } from '../../application/ports.js';
import { projectBrief } from '../../domain/project/brief.js';
import { extractFacts } from '../../domain/project/extract.js';
import { unique } from '../../domain/text.js';
import { linkTo } from '../../domain/view/traceability.js';

const MOST_WARNINGS = 100;

export function readProject(id: string, body: Uint8Array): ProjectRecord {
  const context = validate(projectContextSchema, parseJsonBody(body), 'body');
  const facts = extractFacts(id, { ...context, files: normalised(context.files) });
  const text = JSON.stringify(facts);
  return {
    facts: text,
    digest: sha256(text),
    brief: projectBrief(facts).replaceAll('\0', ''),
    summary: {
      name: facts.name,
      fileCount: context.files.length,
      commitCount: context.commits.length,
      ...(facts.concepts && { concepts: facts.concepts }),
      sources: facts.sources.map(linkTo),
      warnings: unique(facts.omissions.map(({ message }) => message)).slice(0, MOST_WARNINGS),
    },
  };
}

/** Paths are only ever labels and link targets, but a link should not lead out of the project. */
function normalised(files: ProjectContext['files']): ProjectContext['files'] {
  const seen = new Set<string>();
  return files.map(({ path: given, content }, index) => {
    const path = posix.normalize(given.replaceAll('\\', '/'));
    const refuse = (code: string, fault: string): Error =>
      invalid(`files.${index}.path`, code, `The path ${JSON.stringify(given)} ${fault}.`);
    if (/^(\/|\.\.(\/|$)|[A-Za-z]:\/)/.test(path))
      throw refuse('INVALID_PATH', 'must be relative, and inside the project');
    if (seen.has(path)) throw refuse('DUPLICATE', 'is given twice');
    seen.add(path);
    return { path, content };
  });
}
