import { join, relative } from 'node:path';
import { isIndexOrTemplate, roleOf } from '#contracts';
import { respond, styled, type OutputFlags } from '../shared/output.js';
import { readFiles } from './context.js';
import { exists, replaceFile, requireNoLinks } from './files.js';
import { foldersOf, nextRecord, readRecord, RECORD_FILE, writeRecord, type ProjectFlags } from './plan.js';

const STARTER_PATH = 'docs/adr/0001-record-architecture-decisions.md';

const starterAdr = (date: string): string => `# 1. Record architecture decisions

Date: ${date}

## Status

Proposed

## Context

The reasons for a design are soon forgotten unless they are written down, and generated documents need sources to cite.

## Decision

Each significant decision gets a numbered file in \`docs/adr\`, with its context and its consequences.

## Consequences

A decision is reviewed together with the change that makes it. One that is reversed keeps its file, and a new one
supersedes it.
`;

/** Prepares a project for `generate`. It needs no server, and replaces nothing that someone wrote. */
export function runInit(dir: string, flags: ProjectFlags & OutputFlags): void {
  const folders = foldersOf(dir, flags);
  const record = nextRecord(flags, folders, [], readRecord(folders));
  const source = readFiles(folders, record).files.find(
    ({ path }) => roleOf(path) === 'source' && !isIndexOrTemplate(path),
  );
  const adr = join(folders.root, source?.path ?? STARTER_PATH);
  const needsAdr = !source && !exists(adr);
  if (needsAdr) {
    requireNoLinks(folders.root, STARTER_PATH.split('/'));
    replaceFile(adr, Buffer.from(starterAdr(new Date().toISOString().slice(0, 10))));
  }
  const files = [
    { path: relative('.', adr), changed: needsAdr },
    { path: relative('.', join(folders.out, RECORD_FILE)), changed: writeRecord(folders, record) },
  ];
  respond(flags, { project: record.project, files }, () => [
    ...files.map(({ path, changed }) => [changed ? styled('green', 'wrote ') : styled('dim', 'kept  '), path]),
    ...(record.concepts ? [] : ["The documents will show the server's whole model. Choose a part with --concepts."]),
    'Next, run "bylaw docs generate".',
  ]);
}
