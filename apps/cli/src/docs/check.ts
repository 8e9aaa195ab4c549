import { randomUUID } from 'node:crypto';
import { join, relative } from 'node:path';
import { routes, type Commit } from '#contracts';
import { counted } from '#language/constants';
import { CommandError, usageError } from '../failure.js';
import { withServer } from '../shared/connection.js';
import { respond, styled } from '../shared/output.js';
import { projectContextOf, readContext, type LocalContext } from './context.js';
import { readPlainFile } from './files.js';
import { without } from './history.js';
import { foldersOf, readRecord, type DocsRecord, type FolderFlags } from './plan.js';
import { interruption, produce, type Produced } from './produce.js';

export async function runCheck(dir: string, flags: FolderFlags): Promise<void> {
  const folders = foldersOf(dir, flags);
  const record = readRecord(folders);
  if (!record?.documents.length) {
    throw new CommandError(`${folders.out} has no generated documents. Run "bylaw docs generate".`, {
      code: 'OUT_OF_DATE',
    });
  }
  const local = readContext(folders, record);
  if (local.isShallow && record.documents.some(({ type }) => type === 'CHANGELOG')) {
    throw usageError('A changelog cannot be checked in a shallow clone. Run "git fetch --unshallow --tags" first.');
  }
  const context = projectContextOf({ ...local, commits: commitsToExpect(local, record) }, record);

  const produced = await withServer(flags, async (client) => {
    // A branch under test must not become the context of the project itself.
    const project = `check-${randomUUID()}`;
    try {
      return await produce(client, { project, context, wanted: record.documents, signal: interruption() });
    } finally {
      await client.call(routes.deleteProject, { params: { id: project } }).catch(() => undefined);
    }
  });

  const details = produced.flatMap((document) => {
    const path = join(folders.out, document.file);
    const fault = faultOf(readPlainFile(path), document);
    return fault === undefined ? [] : [{ path: relative('.', path), fault }];
  });
  if (details.length > 0) {
    const explanation = details.map(({ path, fault }) => [styled('red', path), ` ${fault}`]);
    const message = `${counted(details.length, 'document is', 'documents are')} out of date. Run "bylaw docs generate".`;
    throw new CommandError(message, { code: 'OUT_OF_DATE', details, explanation });
  }
  respond(flags, { checked: produced.length }, ({ checked }) => [
    `${counted(checked, 'document is', 'documents are')} up to date.`,
  ]);
}

/** A changelog cannot list the commit that holds it. That commit is listed the next time. */
function commitsToExpect({ commits, lastRecorded }: LocalContext, { lastCommit }: DocsRecord): readonly Commit[] {
  const newer = commits.find(({ hash }) => hash === lastCommit || hash === lastRecorded);
  return newer && newer.hash !== lastCommit ? without(commits, new Set([newer.hash])) : commits;
}

function faultOf(found: Buffer | undefined, { file, content }: Produced): string | undefined {
  if (!found) return 'is missing';
  if (found.equals(content)) return undefined;
  if (file.endsWith('.pdf')) return 'differs';
  // Git may have changed the line ends on checkout.
  const [actual = [], expected = []] = [found, Buffer.from(content)].map((bytes) => bytes.toString().split(/\r?\n/));
  const line = (actual.length > expected.length ? actual : expected).findIndex((_, at) => actual[at] !== expected[at]);
  return line < 0
    ? undefined
    : `differs at line ${line + 1}, which should be: ${expected[line]?.slice(0, 160) || '(empty)'}`;
}
