const HEADER_BYTES = 8;
const SECTION = { custom: 0, import: 2, code: 10 };
const IMPORT = { function: 0, memory: 2 };
const FUNCTION_NAMES = 1;

class Reader {
  constructor(
    readonly bytes: Uint8Array,
    public at = 0,
  ) {}

  /** Unsigned LEB128. */
  number(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.at++] ?? 0;
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** Bytes that are led by their count. */
  sized(): Reader {
    const length = this.number();
    return new Reader(this.bytes.subarray(this.at, (this.at += length)));
  }

  text(): string {
    return Buffer.from(this.sized().bytes).toString();
  }

  /** The rest, as parts that are each led by an id and a size. */
  parts(): { id: number; content: Reader }[] {
    const parts = [];
    while (this.at < this.bytes.length) parts.push({ id: this.number(), content: this.sized() });
    return parts;
  }

  list<Item>(item: () => Item): Item[] {
    return Array.from({ length: this.number() }, item);
  }
}

function digitsOf(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...digitsOf(value >>> 7)];
}

function sized(...pieces: readonly Uint8Array[]): Uint8Array {
  const content = Buffer.concat(pieces);
  return Buffer.concat([Uint8Array.from(digitsOf(content.length)), content]);
}

/** Gives other instructions for those of a function. */
export type Rewrite = (instructions: Uint8Array) => Uint8Array;

/** The module with the functions of these names rewritten. One that has lost its names stays as it is. */
export function rewriteFunctions(wasm: Uint8Array, rewrites: ReadonlyMap<string, Rewrite>): Uint8Array {
  const sections = new Reader(wasm, HEADER_BYTES).parts();
  const sectionOf = (id: number): Reader | undefined => sections.find((section) => section.id === id)?.content;
  const names = sections
    .find(({ id, content }) => id === SECTION.custom && content.text() === 'name')
    ?.content.parts()
    .find(({ id }) => id === FUNCTION_NAMES)?.content;
  const [imports, code] = [sectionOf(SECTION.import), sectionOf(SECTION.code)];
  if (!names || !imports || !code) return wasm;

  const nameAt = new Map(names.list(() => [names.number(), names.text()] as const));
  const first = importedFunctions(imports);
  const bodies = code
    .list(() => code.sized())
    .map((body, index) => {
      const rewrite = rewrites.get(nameAt.get(first + index) ?? '');
      if (!rewrite) return sized(body.bytes);
      // The instructions follow the declarations of the locals.
      body.list(() => [body.number(), body.number()]);
      return sized(body.bytes.subarray(0, body.at), rewrite(body.bytes.subarray(body.at)));
    });
  return Buffer.concat([
    wasm.subarray(0, HEADER_BYTES),
    ...sections.flatMap(({ id, content }) => [
      Uint8Array.of(id),
      content === code ? sized(Uint8Array.from(digitsOf(bodies.length)), ...bodies) : sized(content.bytes),
    ]),
  ]);
}

/** Functions are numbered from the imported ones. All else that OPA imports is a memory. */
function importedFunctions(imports: Reader): number {
  const kinds = imports.list(() => {
    imports.sized();
    imports.sized();
    const [kind, typeOrFlags] = [imports.number(), imports.number()];
    const limits = kind === IMPORT.memory ? 1 + (typeOrFlags & 1) : 0;
    for (let read = 0; read < limits; read++) imports.number();
    return kind;
  });
  return kinds.filter((kind) => kind === IMPORT.function).length;
}
