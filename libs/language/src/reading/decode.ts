import type { Diagnostic, Position } from '../diagnostic.js';
import type { SourceFile } from '../model/concept.js';

export interface DecodedSource {
  /** Absent when the bytes are not text. */
  readonly text?: string;
  readonly diagnostics: readonly Diagnostic[];
}

/** What Windows-1252 puts at 0x80 to 0x9F. Some Node releases decode that label as Latin-1, so it is done here. */
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

/** Why a text can be neither stored nor handed to an engine, and where in it the fault is. */
export function textFault(text: string): { readonly message: string; readonly index: number } | undefined {
  const found = /[\0\p{Surrogate}]/u.exec(text);
  if (!found) return undefined;
  const cause = found[0] === '\0' ? 'a NUL character' : 'a lone surrogate (half of a Unicode character)';
  return { message: `The text holds ${cause}, which cannot be stored.`, index: found.index };
}

/** Text as any editor saves it, with `\n` for line ends and no byte-order mark. */
export function decodeSource({ path, content }: SourceFile): DecodedSource {
  const start = { file: path, line: 1, column: 1 };
  const diagnostics: Diagnostic[] = [];
  let decoded: string;
  if (typeof content === 'string') decoded = content;
  else {
    const encoding = encodingOf(content);
    try {
      decoded = new TextDecoder(encoding ?? 'utf-8', { fatal: true }).decode(content);
    } catch {
      if (encoding) {
        const message = `The file starts as ${encoding.toUpperCase()} but is not valid in that encoding.`;
        return { diagnostics: [{ ...start, severity: 'error', code: 'BAD_ENCODING', message }] };
      }
      const doubt = evidenceAgainstWindows1252(content);
      if (doubt) {
        const position = positionIn(path, doubt.before);
        return {
          diagnostics: [
            {
              ...position,
              severity: 'error',
              code: 'BAD_ENCODING',
              message: doubt.message,
              suggestion: 'Save it as UTF-8.',
            },
          ],
        };
      }
      decoded = Array.from(content, (byte) => WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte)).join('');
      const message = 'The file is not UTF-8, and was read as Windows-1252.';
      diagnostics.push({
        ...start,
        severity: 'info',
        code: 'LEGACY_ENCODING',
        message,
        suggestion: 'Save it as UTF-8.',
      });
    }
  }
  const text = decoded.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  const fault = textFault(text);
  if (!fault) return { text, diagnostics };
  const position = positionIn(path, text.slice(0, fault.index));
  return { diagnostics: [{ ...position, severity: 'error', code: 'BAD_CHARACTER', message: fault.message }] };
}

function positionIn(file: string, before: string): Position {
  const lines = before.split(/\r\n?|\n/);
  return { file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

/** Four bytes beyond ASCII in a row, not all alike; or a byte that western text has no use for. */
const OTHER_CODE_PAGE = /([\x80-\xff])(?!\1)[\x80-\xff]{3}|[\x81\x83\x8d\x8f\x90\x9d\xa6\xa8\xaf\xb8]/;

/** Any bytes decode as Windows-1252. A garbled option or text in a rule would never match, and nobody would know. */
function evidenceAgainstWindows1252(bytes: Uint8Array): { before: string; message: string } | undefined {
  const lenient = new TextDecoder().decode(bytes);
  const count = (pattern: RegExp): number => lenient.match(pattern)?.length ?? 0;
  if (count(/[^\p{ASCII}\uFFFD]/gu) >= count(/\uFFFD/g)) {
    return { before: lenient.slice(0, lenient.indexOf('\uFFFD')), message: 'The file is UTF-8, but for a byte here.' };
  }
  const latin = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
  const found = OTHER_CODE_PAGE.exec(latin);
  const message = 'The file is neither UTF-8 nor Windows-1252: this seems to be in another code page.';
  return found ? { before: latin.slice(0, found.index), message } : undefined;
}

/** From the byte-order mark, or from the zero half of a first character in ASCII. */
export function encodingOf([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}
