import fc from 'fast-check';
import { stringify } from 'csv-stringify/sync';
import { CellReader, CsvReader, JsonLinesReader, readCsv } from './index.js';

const names = ['name', 'unit_price'];
const cellsOf = (content, options = {}) => readCsv(content, { names, ...options }).rows.map(({ cells }) => cells);
const faultOf = (read) => {
  try {
    return read();
  } catch ({ line, message, settledBy }) {
    return `${line}: ${message} [${settledBy}]`;
  }
};

function inPieces(reader, bytes, size) {
  const rows = [];
  for (let at = 0; at < bytes.length; at += size) rows.push(...reader.push(bytes.subarray(at, at + size)));
  return [...rows, ...reader.end()];
}

describe('a table', () => {
  const text = 'name,unit_price\nZoë €,5\n';
  test.each([
    ['UTF-8 with a mark', `\ufeff${text}`],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16, big-endian and unmarked', Buffer.from(text, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(text.replace('€', '\x80'), 'latin1')],
    ['semicolons and CRLF', 'Name;Unit Price\r\nZoë €;5\r\n'],
    ['tabs and CR', 'NAME\tunitPrice\rZoë €\t5'],
    ['a stated separator', 'sep=^\nname^unit_price\nZoë €^5'],
    ['a title and empty rows', 'Prices, by "name\nName\n,\nname,unit_price\n\n , \nZoë €,5\n(1 row)\n'],
    ['spaces around quotes', 'name, unit_price\n "Zoë €" , "5"\n'],
    ['needless quotes', '"name";"unit_price"\r\n"Zoë €";"5"'],
    ['a total', `${text}Total,\n`],
    ['a repeated header', `name,unit_price\n${text}`],
  ])('is read in %s', (_, content) => expect(cellsOf(content)).toEqual([['Zoë €', '5']]));

  test('keeps a quote inside a bare cell', () =>
    expect(cellsOf('name,unit_price\n5" pipe,1')).toEqual([['5" pipe', '1']]));

  test('keeps a row named Total that is not the last', () =>
    expect(cellsOf('name,unit_price\nTotal,\nb,1')).toHaveLength(2));

  test('is read in the encoding that is named', () => {
    const bytes = Buffer.from('name\n\xcf\xf0\xe8\xe2\xe5\xf2', 'latin1');
    expect(faultOf(() => cellsOf(bytes))).toMatch(/^2: .*another code page.*\[encoding\]/);
    expect(cellsOf(bytes, { encoding: 'windows-1251' })).toEqual([['Привет']]);
  });

  test.each([
    ['', /The file is empty/],
    ['a,b\n1,2', /^1: There is no header.*name, unit_price/],
    ['name,unit_price\n"a\r\nb",1\nc,1,5', /^4: The row has 3 cells, and the header has 2/],
    ['name,unit_price\na', /^2: The row has 1 cell/],
    ['name,unit_price\na,1\n"b,2\nc,3', /^3: A quote opens/],
    ['name,unit_price\n"a,1\n"b",2', /^2: A quoted cell goes on/],
    ['name\na\0', /^2: .*NUL/],
    ['PK\x03\x04...', /workbook/],
    [Buffer.concat([Buffer.from('name\né\né\n'), Buffer.from([0xe9, 10])]), /^4: The file is UTF-8, but/],
  ])('%j is refused', (content, fault) => expect(faultOf(() => cellsOf(content))).toMatch(fault));

  test('gives the same rows and lines wherever the pieces end', () => {
    const cell = fc.string({ unit: fc.constantFrom('a', 'é', '😀', '"', ',', '\n', '\r\n') }).map((one) => `x${one}`);
    const filler = ['f'.repeat(2 ** 16), 'f'];
    const property = fc.property(
      fc.array(fc.tuple(cell, cell)),
      fc.integer({ min: 1, max: 9 }),
      fc.constantFrom('utf8', 'utf16le'),
      (rows, size, encoding) => {
        const written = (some) =>
          Buffer.from(stringify(some, { record_delimiter: 'windows', quoted_match: /\n/ }), encoding);
        const [start, rest] = [written([names, filler]), written(rows)];
        const reader = new CsvReader({ names });
        const read = [...reader.push(start), ...inPieces(reader, rest, size)];
        expect(read.slice(1).map(({ cells }) => cells)).toEqual(rows);
        expect(read).toEqual(readCsv(Buffer.concat([start, rest]), { names }).rows);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  test('may show that it is not UTF-8 only late', () => {
    const notices = [];
    const bytes = Buffer.from(`name\n${'a\n'.repeat(40_000)}\xe9\n`, 'latin1');
    const rows = inPieces(new CsvReader({ names, notify: (notice) => notices.push(notice) }), bytes, 80_006);
    expect([rows.at(-1), notices]).toEqual([{ line: 40_002, cells: ['é'] }, [expect.stringContaining('1252')]]);
  });
});

test('JSON Lines keep their numbers exact, and their line numbers', () => {
  const bytes = Buffer.from('\ufeff{"a":9007199254740993,"b":"9007199254740993 \\" 1e999"}\r\n\r\n{"a":1.5}\r\n7');
  expect(inPieces(new JsonLinesReader({}), bytes, 1)).toEqual([
    { line: 1, value: { a: '9007199254740993', b: '9007199254740993 " 1e999' } },
    { line: 3, value: { a: 1.5 } },
    { line: 4, value: expect.objectContaining({ message: 'The line is not an object.' }) },
  ]);
});

describe('a cell', () => {
  const TYPES = {
    number: { kind: 'number', integer: false, unit: 'kg' },
    date: { kind: 'instant', dateOnly: true },
    datetime: { kind: 'instant', dateOnly: false },
    numbers: { kind: 'list', of: { kind: 'number', integer: true } },
    texts: { kind: 'list', of: { kind: 'text' } },
  };
  function column(kind, texts, options = {}) {
    const [type, reader] = [TYPES[kind] ?? { kind }, new CellReader(options)];
    const rows = texts.map((text, index) => ({ line: index + 2, cells: [text] }));
    return faultOf(() => {
      reader.survey(rows, 0, type);
      return rows.map(({ cells, line }) => reader.readerOf(type)(cells[0], line));
    });
  }

  test.each([
    [
      'number',
      ['1,234.5', '1.234,5', '1\u00a0234,5', "1'234.50", '$1,234.50', '1.234,50 €', '1.2345E+3', '1234.5 kg'],
      1234.5,
    ],
    ['number', ['-12', '(12)', '12-', '−12', '-$12.00', '($12.00)', '-１２'], -12],
    ['number', ['0.12345678901234567891', '0,12345678901234567891'], '0.12345678901234567891'],
    ['number', ['', ' ', 'NULL', '\\N'], null],
    ['boolean', ['t', 'TRUE', 'Yes', '1', 'WAHR'], true],
    ['boolean', ['f', 'False', 'n', '0'], false],
    ['date', ['2026-01-31', '2026/1/31', '20260131', '31.01.2026', '31/1/2026', '1/31/2026'], '2026-01-31'],
    ['date', ['31-Jan-2026', 'Saturday, January 31st, 2026', '2026-01-31 00:00:00', '2026年1月31日'], '2026-01-31'],
    ['datetime', ['2026-01-31 21:05:00+00', '1/31/2026 9:05 PM +0000'], '2026-01-31T21:05:00+00:00'],
    ['datetime', ['2026-01-31 12:05 am UTC', '2026-01-31T00:05Z'], '2026-01-31T00:05:00Z'],
    ['numbers', ['{1,NULL,3}', '[1, null, 3]', '[0:2]={1,NULL,3}'], [1, null, 3]],
    ['texts', ['{a,"b \\"c\\", d","NULL",""}'], ['a', 'b "c", d', 'NULL', '']],
    ['any', ['{"a": [1]}'], { a: [1] }],
  ])('of type %s: %j', (type, texts, value) => expect(column(type, texts)).toEqual(texts.map(() => value)));

  test.each([
    ['number', ['n/a', '12 lb', '1,2,3', 'NaN', '-', '#DIV/0!']],
    ['boolean', ['maybe']],
    ['date', ['13/13/2026', 'soon', '3 Foo 2026']],
    ['any', ['007', '1e5', '{a']],
  ])('that is no %s stays text', (type, texts) => expect(column(type, texts)).toEqual(texts));

  test.each([
    ['number', ['1,234', '2,5'], {}, [1.234, 2.5]],
    ['number', ['1,234', '2.5'], {}, [1234, 2.5]],
    ['number', ['1.234', '2,5'], {}, [1234, 2.5]],
    ['number', ['1.234'], {}, [1.234]],
    ['number', ['1.234', '2.5'], { decimal: 'comma' }, [1234, '2.5']],
    ['date', ['01/02/2026', '13/02/2026'], {}, ['2026-02-01', '2026-02-13']],
    ['date', ['01/02/2026'], { dates: 'mdy' }, ['2026-01-02']],
    ['text', [' a ', 'NULL'], { verbatim: true }, [' a ', 'NULL']],
  ])('of type %s is settled: %j %j', (type, texts, options, values) =>
    expect(column(type, texts, options)).toEqual(values),
  );

  test.each([
    ['number', ['1,234'], {}, /^2: "1,234" may be 1234 or 1.234, and no other cell.*\[decimal\]/],
    ['number', ['1.234'], { separator: ';' }, /\[decimal\]/],
    ['number', ['1.5', '2,5', '1.234'], {}, /^4: .*both ways: "1.5" in line 2, "2,5" in line 3/],
    ['number', ['12%'], {}, /percent/],
    ['date', ['01/02/2026'], {}, /2026-02-01 or 2026-01-02.*\[dates\]/],
    ['date', ['46053'], {}, /serial number/],
    ['date', ['31/01/26'], {}, /two digits/],
  ])('of type %s is ambiguous: %j %j', (type, texts, options, fault) =>
    expect(column(type, texts, options)).toMatch(fault),
  );

  test('that was settled wrongly is named when the evidence comes', () => {
    const read = new CellReader().readerOf(TYPES.number);
    expect(faultOf(() => [read('1.234', 2), read('2,5', 90_000)])).toMatch(/^2: "1.234".*"2,5" in line 90000/);
  });
});
