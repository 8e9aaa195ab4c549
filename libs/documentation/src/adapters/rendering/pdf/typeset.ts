import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { NodeCompiler } from '@myriaddreamin/typst-ts-node-compiler';
import { isHeading } from '../../../domain/markdown/tree.js';
import { GenerationFailure } from '../../../domain/policies.js';
import { listAt, textAt } from '../../../domain/loose.js';
import type { Page } from '../page.js';
import { fontsFor } from './fonts.js';
import { piecesOf } from './layout.js';

/**
 * The only Typst code that ever runs is document.typ, which reads no file and imports no package. The document reaches
 * it as JSON.
 */
export async function typeset({ title, nodes, palette, draw, provenance }: Page): Promise<Buffer> {
  const first = nodes.find(isHeading);
  const pieces = piecesOf(
    nodes.filter((node) => node !== first || first.tag !== 'h1'),
    draw,
  );
  const { blobs, sans, mono } = await fontsFor(JSON.stringify([title, pieces]));
  const compiler = NodeCompiler.create({
    workspace: fileURLToPath(new URL('.', import.meta.url)),
    fontArgs: [{ fontBlobs: blobs }],
  });
  try {
    const compiled = compiler.compile({
      mainFileContent: readFileSync(new URL('document.typ', import.meta.url), 'utf8'),
      inputs: { document: JSON.stringify({ title, pieces, palette, provenance, sans, mono }) },
    });
    const { result } = compiled;
    if (result) return compiler.pdf(result, { pdfTags: false });
    const causes = listAt(compiled.takeError()?.shortDiagnostics).map((diagnostic) => textAt(diagnostic, 'message'));
    throw new GenerationFailure('TYPESETTING_ERROR', `The PDF could not be set: ${causes.join('; ')}`);
  } finally {
    compiler.evictCache(0);
  }
}
