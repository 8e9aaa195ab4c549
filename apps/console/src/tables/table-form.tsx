import { ArrowUp, Plus, Trash2, Undo2, type LucideIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { ownValue, pastedCells, type Json, type JsonObject } from '#language';
import { HIT_POLICIES, HIT_POLICY_MEANINGS } from '#language/constants';
import { DataFault } from '#language/csv';
import type { Edit } from '../rule-form/fields-props.js';
import { useTextEdits } from '../rule-form/use-text-edits.js';
import { Failure } from '../ui/failure.js';
import { Choice } from '../ui/field.js';
import { capitalised, words } from '../ui/format.js';
import type { FormProps } from '../workbench/form-props.js';
import { CellInput } from './cell-input.js';
import { Grid } from './grid.js';
import { marksOf, type Marks } from './marks.js';
import { cellOfText, emptyRow, tableIn, tablesAmong, testOfValue, textOfCell, withBlock } from './written-table.js';
import type { Row, WrittenTable } from './written-table.js';

/** The tables of a draft, as grids. */
export function TableForm({ documents, diagnostics, text, onChange }: FormProps): ReactNode {
  const { edit, undo, error } = useTextEdits({ text, onChange });
  return (
    <div className="form-view stack" role="group" aria-label="Tables">
      <Failure error={error} />
      {tablesAmong(documents).map(({ name, position }) => (
        <TableEditor
          key={position}
          name={name}
          table={tableIn(documents[position] ?? null)}
          marks={marksOf(name, diagnostics)}
          edit={([path, value]) => edit([[position, ...path], value])}
          undo={undo}
        />
      ))}
    </div>
  );
}

interface EditorProps {
  readonly name: string;
  readonly table: WrittenTable;
  readonly marks: Marks;
  readonly edit: (edit: Edit) => boolean;
  readonly undo?: () => void;
}

function TableEditor({ name, table, marks, edit, undo }: EditorProps): ReactNode {
  const { hit, columns, rows } = table;
  const [refusal, setRefusal] = useState<Error>();
  const set = (path: Edit[0], value: Json | undefined): void => {
    setRefusal(undefined);
    edit([path, value]);
  };
  const append = (row: Row): void => set(['rows', rows.length], row);
  const paste = (text: string, row: number, position: number): void => {
    try {
      set(['rows'], withBlock(table, pastedCells(text, columns.slice(position)), row, position));
    } catch (fault) {
      if (!(fault instanceof DataFault)) throw fault;
      setRefusal(new Error(`Nothing was pasted. ${fault.message}`));
    }
  };
  const rowFor = (inputs: JsonObject): Row =>
    columns.map((column) => cellOfText(column.isTest ? testOfValue(ownValue(inputs, column.name)) : '', column));
  const moveUp = (row: number): void =>
    set(['rows'], rows.toSpliced(row - 1, 2, ...rows.slice(row - 1, row + 1).reverse()));

  return (
    <section className="stack tight" aria-label={`Table ${name}`}>
      <div className="toolbar">
        <Choice
          label="Where several rows match"
          value={hit}
          options={HIT_POLICIES}
          nameOf={(policy) => capitalised(words(policy))}
          onChange={(policy) => set(['hit'], policy === 'unique' ? undefined : policy)}
        />
        <button className="button" onClick={() => append(emptyRow(columns))}>
          <Plus /> Add a row
        </button>
        <button className="button" disabled={!undo} onClick={undo}>
          <Undo2 /> Undo
        </button>
      </div>
      <p className="quiet small">
        {ownValue<string>(HIT_POLICY_MEANINGS, hit)} A test is a value, a list such as <code>EU, UK</code>,{' '}
        <code>&lt; 5</code>, <code>[1..5)</code>, <code>not(EU)</code>, or <code>-</code> for anything. You can paste
        cells from a spreadsheet.
      </p>
      <Failure error={refusal} />
      <Grid
        {...{ name, table, marks }}
        cell={(row, position, column, fault) => (
          <CellInput
            label={`Row ${row + 1}, ${column.isTest ? 'if' : 'then'} ${column.name}`}
            text={textOfCell(rows[row]?.[position], column.isTest)}
            fault={fault?.message}
            onCommit={(text) => set(['rows', row, position], cellOfText(text, column))}
            onPaste={(text) => paste(text, row, position)}
          />
        )}
        rowActions={(row) => (
          <>
            <Action icon={ArrowUp} label={`Move row ${row + 1} up`} onClick={row > 0 ? () => moveUp(row) : undefined} />
            <Action icon={Trash2} label={`Remove row ${row + 1}`} onClick={() => set(['rows', row], undefined)} />
          </>
        )}
        gapActions={(inputs) => (
          <Action icon={Plus} label="Add a row for this example" onClick={() => append(rowFor(inputs))} />
        )}
      />
    </section>
  );
}

function Action({ icon: Icon, label, onClick }: { icon: LucideIcon; label: string; onClick?: () => void }): ReactNode {
  return (
    <button aria-label={label} title={label} disabled={!onClick} onClick={onClick}>
      <Icon />
    </button>
  );
}
