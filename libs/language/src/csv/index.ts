/** CSV as databases and spreadsheets save it: bytes to rows of text, and text to typed values. It does no I/O. */
export { CellReader, type CellOptions, type ReadCell } from './cells.js';
export { Decoder } from './decoder.js';
export { DataFault, type Notify } from './fault.js';
export { foldHeading } from './header.js';
export { CsvReader, readCsv, type CsvOptions, type Row, type Table } from './table.js';
export { JsonLinesReader, type JsonLine } from './json-lines.js';
export { parseJson } from './collections.js';
