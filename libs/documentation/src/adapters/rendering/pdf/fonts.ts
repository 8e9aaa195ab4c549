import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { decompress } from 'wawoff2';
import { entriesAt, textAt } from '../../../domain/loose.js';

/**
 * The fonts of a PDF all come from npm packages. Typst also sees the machine's own, and would take one of the same
 * name, so each is renamed to a family that no machine has.
 */

export interface Fonts {
  readonly blobs: Buffer[];
  /** Families, in the order in which they are tried. */
  readonly sans: readonly string[];
  readonly mono: readonly string[];
}

interface Family {
  readonly name: string;
  readonly files: readonly string[];
  /** It is loaded only for a document that has such a character. */
  readonly neededFor: RegExp;
}

const UPRIGHT = ['400-normal', '700-normal'];
const ALL_STYLES = [...UPRIGHT, '400-italic', '700-italic'];

function fontsource(font: string, subset: string, styles: readonly string[], neededFor: RegExp): Family {
  const files = styles.map((style) => `@fontsource/${font}/files/${font}-${subset}-${style}.woff2`);
  return { name: `Bylaw ${font} ${subset}`, files, neededFor };
}

/** These fonts come in about a hundred slices each, of which a document needs few. */
const SLICED = [
  ['noto-sans-sc', /[\u2e80-\u9fff\uf900-\ufaff\ufe30-\ufe4f\uff00-\uffef]/g],
  ['noto-sans-kr', /[\p{sc=Hangul}\p{sc=Han}]/gu],
] as const;

/** Each character is taken from the first slice that has it. */
function slicesFor(text: string): Family[] {
  const covered = new Set<string>();
  return SLICED.flatMap(([font, script]) => {
    const characters = [...new Set(text.match(script))];
    if (characters.length === 0) return [];
    const slices: unknown = JSON.parse(readPackaged(`@fontsource/${font}/unicode.json`).toString());
    return entriesAt(slices).flatMap(([key, ranges]) => {
      const range = new RegExp(`[${textAt(ranges).replace(/(?:,?U\+)?([\da-f]+)/gi, '\\u{$1}')}]`, 'u');
      const needed = characters.filter((character) => !covered.has(character) && range.test(character));
      for (const character of needed) covered.add(character);
      return needed.length > 0 ? fontsource(font, key.replace(/[[\]]/g, ''), UPRIGHT, range) : [];
    });
  });
}

const readPackaged = (file: string): Buffer => readFileSync(createRequire(import.meta.url).resolve(file));

/** It also has arrows, mathematical signs, Armenian and Georgian. */
const MONO = fontsource('dejavu-mono', 'latin', UPRIGHT, /^/);

const FAMILIES: readonly Family[] = [
  fontsource('noto-sans', 'latin', ALL_STYLES, /^/),
  fontsource('noto-sans', 'latin-ext', ALL_STYLES, /[\u0100-\u02ff\u1d00-\u1eff\u20a0-\u20c0]/),
  fontsource('noto-sans', 'vietnamese', ALL_STYLES, /[\u0100-\u01b0\u1ea0-\u1ef9]/),
  fontsource('noto-sans', 'greek', ALL_STYLES, /\p{sc=Greek}/u),
  fontsource('noto-sans', 'greek-ext', ALL_STYLES, /[\u1f00-\u1fff]/),
  fontsource('noto-sans', 'cyrillic', ALL_STYLES, /\p{sc=Cyrillic}/u),
  fontsource('noto-sans', 'cyrillic-ext', ALL_STYLES, /[\u0460-\u052f]/),
  fontsource('noto-sans', 'devanagari', UPRIGHT, /\p{sc=Devanagari}/u),
  fontsource('noto-sans-arabic', 'arabic', UPRIGHT, /\p{sc=Arabic}/u),
  fontsource('noto-sans-hebrew', 'hebrew', UPRIGHT, /\p{sc=Hebrew}/u),
  fontsource('noto-sans-thai', 'thai', UPRIGHT, /\p{sc=Thai}/u),
  fontsource('noto-emoji', 'emoji', ['400-normal'], /[\p{Extended_Pictographic}\p{Regional_Indicator}\u20e3]/u),
];

const loaded = new Map<string, Buffer>();

export async function fontsFor(text: string): Promise<Fonts> {
  const families = [...FAMILIES.filter(({ neededFor }) => neededFor.test(text)), ...slicesFor(text), MONO];
  const blobs: Buffer[] = [];
  for (const { name, files } of families) {
    for (const file of files) {
      const font = loaded.get(file) ?? renamed(Buffer.from(await decompress(readPackaged(file))), name);
      loaded.set(file, font);
      blobs.push(font);
    }
  }
  const sans = families.map(({ name }) => name);
  return { blobs, sans, mono: [MONO.name, ...sans] };
}

const [FAMILY_NAME, POSTSCRIPT_NAME] = [1, 6];

/** Appends a new `name` table to an OpenType font, and points the font's directory at it. */
function renamed(font: Buffer, family: string): Buffer {
  const entries = Array.from({ length: font.readUInt16BE(4) }, (_, index) => 12 + 16 * index);
  const entryOf = (tag: string): number =>
    entries.find((at) => font.toString('latin1', at, at + 4) === tag) ?? Number.NaN;
  const os2 = font.readUInt32BE(entryOf('OS/2') + 8);
  const style = `${font.readUInt16BE(os2 + 4)}${font.readUInt16BE(os2 + 62) & 1 ? 'i' : ''}`;

  const bigEndian = (text: string): Buffer => Buffer.from(text, 'utf16le').swap16();
  const name = bigEndian(family);
  const postscript = bigEndian(`${family.replaceAll(' ', '-')}-${style}`);
  // Each record: Windows, Unicode, English, which name it is, its length, and where it starts.
  const header = [
    ...[0, 2, 6 + 2 * 12],
    ...[3, 1, 0x409, FAMILY_NAME, name.length, 0],
    ...[3, 1, 0x409, POSTSCRIPT_NAME, postscript.length, name.length],
  ];
  const table = Buffer.concat([Buffer.from(header.flatMap((word) => [word >> 8, word & 0xff])), name, postscript]);
  const result = Buffer.concat([font, table]);
  result.writeUInt32BE(font.length, entryOf('name') + 8);
  result.writeUInt32BE(table.length, entryOf('name') + 12);
  return result;
}
