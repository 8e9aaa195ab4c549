import { sourceFilesSchema, validate, type Upload } from '#contracts';
import type { SourceFile } from '#language';
import { parseJsonBody } from '#skeleton/http';

const FILE_LIST = /^\s*\{\s*"files"\s*:/;
const EXTENSIONS = new Map([
  ['application/json', 'json'],
  ['application/yaml', 'yaml'],
  ['text/x-sea', 'sea'],
]);

/** The files of a publish: those that it lists, or else the body itself, whose lines the diagnostics then name. */
export function uploadedFiles({ mediaType, bytes }: Upload): readonly SourceFile[] {
  if (mediaType === 'application/json' && FILE_LIST.test(new TextDecoder().decode(bytes.subarray(0, 4096)))) {
    return validate(sourceFilesSchema, parseJsonBody(bytes), 'body').files;
  }
  return [{ path: `request.${EXTENSIONS.get(mediaType) ?? 'yaml'}`, content: bytes }];
}
