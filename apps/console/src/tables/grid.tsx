import { useState, type ReactNode } from 'react';
import { ownValue, type JsonObject } from '#language';
import { Badge } from '../ui/badge.js';
import { count } from '../ui/format.js';
import type { Mark, Marks } from './marks.js';
import { testOfValue, textOfCell, type Column, type WrittenTable } from './written-table.js';

const PAGE_SIZE = 100;
const MOST_MARKS = 2;

interface GridProps {
  readonly name: string;
  readonly table: WrittenTable;
  readonly marks: Marks;
  /** For each row. */
  readonly hits?: readonly number[];
  /** In place of the cell's text. */
  readonly cell?: (row: number, position: number, column: Column, fault?: Mark) => ReactNode;
  readonly rowActions?: (row: number) => ReactNode;
  readonly gapActions?: (inputs: JsonObject) => ReactNode;
}

const isNumeric = ({ type, isTest }: Column): boolean => !isTest && (type === 'integer' || type === 'decimal');

export function Headings({ columns }: { columns: readonly Column[] }): ReactNode {
  return columns.map((column, position) => (
    <th key={position} scope="col" className={classOf(column)}>
      <small>{column.isTest ? 'If' : 'Then'}</small> {column.name}
    </th>
  ));
}

export function classOf(column: Column | undefined): string | undefined {
  return !column || column.isTest ? undefined : isNumeric(column) ? 'output numeric' : 'output';
}

/** A page of a table's rows, with what is wrong beside each, and the gaps below them. */
export function Grid({
  name,
  table: { columns, rows },
  marks,
  hits,
  cell,
  rowActions,
  gapActions,
}: GridProps): ReactNode {
  const [sought, setSought] = useState('');
  const [onlyMarked, setOnlyMarked] = useState(false);
  const [wantedPage, setPage] = useState(0);
  const textAt = (row: number, position: number): string =>
    textOfCell(rows[row]?.[position], columns[position]?.isTest ?? false);
  const holds = (row: number): boolean =>
    columns.some((_, at) => textAt(row, at).toLowerCase().includes(sought.toLowerCase()));
  const found = [...rows.keys()].filter(
    (row) => (!onlyMarked || marks.ofRows.has(row)) && (sought === '' || holds(row)),
  );
  const pages = Math.max(1, Math.ceil(found.length / PAGE_SIZE));
  const page = Math.min(wantedPage, pages - 1);
  const hasNotes = rowActions !== undefined || marks.ofRows.size + marks.gaps.length > 0;
  return (
    <>
      {(rows.length > PAGE_SIZE / 5 || sought !== '' || onlyMarked) && (
        <div className="row">
          <input
            type="search"
            aria-label="Filter the rows"
            placeholder="Filter the rows"
            value={sought}
            onChange={({ target }) => setSought(target.value)}
          />
          <label className="row small">
            <input type="checkbox" checked={onlyMarked} onChange={({ target }) => setOnlyMarked(target.checked)} />
            Only rows with a problem
          </label>
        </div>
      )}
      <div className="table-grid" role="group" aria-label={`Rows of ${name}`} tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th scope="col">Row</th>
              <Headings columns={columns} />
              {hits && (
                <th scope="col" className="numeric">
                  Hits
                </th>
              )}
              {hasNotes && <th scope="col">Notes</th>}
            </tr>
          </thead>
          <tbody>
            {found.slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE).map((row) => {
              const own = marks.ofRows.get(row) ?? [];
              return (
                <tr key={row} className={own[0] && `marked tone-${own[0].tone}`}>
                  <th scope="row">{row + 1}</th>
                  {columns.map((column, position) => (
                    <td key={position} className={classOf(column)}>
                      {cell?.(
                        row,
                        position,
                        column,
                        own.find((mark) => mark.column === position),
                      ) ?? textAt(row, position)}
                    </td>
                  ))}
                  {hits && <td className={hits[row] ? 'numeric' : 'numeric quiet'}>{count(hits[row] ?? 0)}</td>}
                  {hasNotes && <Notes marks={own}>{rowActions?.(row)}</Notes>}
                </tr>
              );
            })}
            {marks.gaps.map((inputs, index) => (
              <tr key={`gap ${index}`} className="marked gap tone-warn">
                <th scope="row">Gap</th>
                {columns.map((column, position) => (
                  <td key={position} className={classOf(column)}>
                    {column.isTest ? testOfValue(ownValue(inputs, column.name)) : '?'}
                  </td>
                ))}
                {hits && <td />}
                <Notes
                  marks={[
                    {
                      label: 'No row',
                      tone: 'warn',
                      message: 'No row matches this example, so the result is unknown.',
                    },
                  ]}
                >
                  {gapActions?.(inputs)}
                </Notes>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {pages > 1 && (
        <nav className="spread" aria-label={`Pages of ${name}`}>
          <span className="quiet small">
            Page {count(page + 1)} of {count(pages)} · {count(found.length)} rows
          </span>
          <div className="row">
            <button className="button" disabled={page === 0} onClick={() => setPage(page - 1)}>
              Previous
            </button>
            <button className="button" disabled={page === pages - 1} onClick={() => setPage(page + 1)}>
              Next
            </button>
            <button className="button" disabled={page === pages - 1} onClick={() => setPage(pages - 1)}>
              Last
            </button>
          </div>
        </nav>
      )}
    </>
  );
}

function Notes({ marks, children }: { marks: readonly Mark[]; children: ReactNode }): ReactNode {
  return (
    <td>
      <div className="notes">
        {marks.slice(0, MOST_MARKS).map(({ label, tone, message }, index) => (
          <span key={index} title={message}>
            <Badge tone={tone}>{label}</Badge>
          </span>
        ))}
        {marks.length > MOST_MARKS && <Badge>+{marks.length - MOST_MARKS}</Badge>}
        {children && <div className="actions">{children}</div>}
      </div>
    </td>
  );
}
