import { useMemo, useState, type ReactNode } from 'react';
import { routes, type Preview } from '#contracts';
import type { Json } from '#language';
import { counted } from '#language/constants';
import { useAnswer } from '../api/use-answer.js';
import { classOf, Headings } from './grid.js';
import { rowChanges, type NumberedRow } from './row-changes.js';
import { columnsIn, rowsIn, textOfCell, type Column } from './written-table.js';

const AT_ONCE = 100;

type Change = Preview['changes'][number];

/** The rows of a table that a change adds, removes or alters. */
export function RowDifferences({ name, differences }: Pick<Change, 'name' | 'differences'>): ReactNode {
  const differenceAt = (key: string) => differences.find(({ path }) => path === key);
  const { before, after } = differenceAt('rows') ?? {};
  const changes = useMemo(() => rowChanges(rowsIn(before), rowsIn(after)), [before, after]);
  const [shown, setShown] = useState(AT_ONCE);
  // A difference leaves out the columns where they stay, so today's table names them, if it is still as wide.
  const needsNames = !differenceAt('inputs') || !differenceAt('outputs');
  const stored = useAnswer(routes.getConcept, needsNames ? { params: { name } } : null).data?.attributes.attributes;
  const declared = (key: string): Json | undefined =>
    differenceAt(key)?.after ?? differenceAt(key)?.before ?? stored?.[key];
  const named = [...columnsIn(declared('inputs'), true), ...columnsIn(declared('outputs'), false)];
  const width = changes.reduce(
    (most, one) => Math.max(most, one.before?.cells.length ?? 0, one.after?.cells.length ?? 0),
    0,
  );
  const columns = named.length === width ? named : undefined;

  const tally = (word: string, wanted: (one: (typeof changes)[number]) => boolean): string[] => {
    const { length } = changes.filter(wanted);
    return length > 0 ? [`${counted(length, 'row')} ${word}`] : [];
  };
  const summary = [
    ...tally('changed', (one) => Boolean(one.before && one.after)),
    ...tally('added', (one) => !one.before),
    ...tally('removed', (one) => !one.after),
  ];
  return (
    <div>
      <h3>{summary.join(', ') || 'No rows'}</h3>
      <div className="table-grid" role="group" aria-label={`Changed rows of ${name}`} tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th scope="col">Row</th>
              {columns ? (
                <Headings columns={columns} />
              ) : (
                <th scope="colgroup" colSpan={width}>
                  Cells
                </th>
              )}
            </tr>
          </thead>
          {changes.slice(0, shown).map((one, index) => (
            <tbody key={index}>
              {one.before && <Side side="before" row={one.before} other={one.after} columns={columns} />}
              {one.after && <Side side="after" row={one.after} other={one.before} columns={columns} />}
            </tbody>
          ))}
        </table>
      </div>
      {changes.length > shown && (
        <p>
          <button className="button" onClick={() => setShown(shown * 10)}>
            Show more of the {counted(changes.length, 'row')}
          </button>
        </p>
      )}
    </div>
  );
}

interface SideProps {
  readonly side: 'before' | 'after';
  readonly row: NumberedRow;
  readonly other?: NumberedRow;
  readonly columns?: readonly Column[];
}

function Side({ side, row, other, columns }: SideProps): ReactNode {
  return (
    <tr className={`marked ${side} ${side === 'before' ? 'tone-block' : 'tone-allow'}`}>
      <th scope="row">{row.number}</th>
      {row.cells.map((cell, position) => {
        const text = textOfCell(cell, columns?.[position]?.isTest ?? false);
        const differs = other && JSON.stringify(cell) !== JSON.stringify(other.cells[position]);
        return (
          <td key={position} className={classOf(columns?.[position])}>
            {differs ? <mark>{text || 'empty'}</mark> : text}
          </td>
        );
      })}
    </tr>
  );
}
