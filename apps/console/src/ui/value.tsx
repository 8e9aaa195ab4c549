import { useState, type ReactNode } from 'react';
import type { Json, JsonObject } from '#language';
import { isJsonObject, ownValue } from '#language/constants';
import { Facts } from './facts.js';
import { count } from './format.js';

const FIRST_ROWS = 20;
const LOOKS_LIKE_NO_TEXT = /^(-?[\d.]+|true|false|null|yes|no|empty)$/i;

const isList = (value: Json | undefined): value is readonly Json[] => Array.isArray(value);
const isPlain = (value: Json | undefined): boolean => typeof value !== 'object' || value === null;

/** Whether it takes a table or a list of its own, and so does not fit into a line. */
export function isLarge(value: Json | undefined): boolean {
  return isList(value) ? !value.every(isPlain) : isJsonObject(value) && Object.keys(value).length > 0;
}

interface Props {
  readonly value: Json | undefined;
  /** What a table of it is called. */
  readonly name?: string;
  /** Puts text such as "7" in quotes, where it matters that it is no number. */
  readonly exact?: boolean;
}

export function Value({ value, name = 'Items', exact }: Props): ReactNode {
  if (isList(value) && value.length > 0) {
    if (isLarge(value)) return <Items name={name} items={value} />;
    return value.map((item, index) => (
      <span key={index}>
        {index > 0 && ', '}
        <Value value={item} exact={exact} />
      </span>
    ));
  }
  if (isJsonObject(value) && isLarge(value)) return <Members of={value} />;
  if (value === undefined || typeof value === 'object')
    return <span className="quiet">{value ? 'none' : 'empty'}</span>;
  if (typeof value === 'boolean') return <span className="value">{value ? 'yes' : 'no'}</span>;
  const needsQuotes =
    typeof value === 'string' && (value === '' || value !== value.trim() || (exact && LOOKS_LIKE_NO_TEXT.test(value)));
  return <span className="value">{needsQuotes ? `“${value}”` : value}</span>;
}

export function Members({ of }: { of: JsonObject }): ReactNode {
  const members = Object.entries(of);
  if (members.length === 0) return <p className="quiet">Empty.</p>;
  const isTable = ([, value]: [string, Json | undefined]): boolean => isList(value) && isLarge(value);
  const lines = members.filter((member) => !isTable(member));
  return (
    <>
      {lines.length > 0 && <Facts items={lines.map(([name, value]) => [name, <Value key={name} value={value} />])} />}
      {members.filter(isTable).map(([name, value]) => (
        <div key={name}>
          <p className="quiet small">{name}</p>
          <Value name={name} value={value} />
        </div>
      ))}
    </>
  );
}

/** It stays a table on a phone, and scrolls sideways, since lines are read by comparing them. */
function Items({ name, items }: { name: string; items: readonly Json[] }): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  const shown = showsAll ? items : items.slice(0, FIRST_ROWS);
  const keys = shown.every(isJsonObject) ? [...new Set(shown.flatMap((item) => Object.keys(item)))] : undefined;
  const columns = (keys ?? [name]).map((title) => {
    const cells = shown.map((item) => (keys && isJsonObject(item) ? ownValue(item, title) : item));
    const isNumeric = cells.every(
      (cell) =>
        typeof cell === 'number' || (cell ?? null) === null || (typeof cell === 'string' && /^-?\d+\.\d+$/.test(cell)),
    );
    return { title, cells, className: isNumeric ? 'numeric' : undefined };
  });
  return (
    <div className="items" role="group" aria-label={name} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map(({ title, className }) => (
              <th key={title} scope="col" className={className}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map((_, row) => (
            <tr key={row}>
              {columns.map(({ title, cells, className }) => (
                <td key={title} className={className}>
                  <Value name={title} value={cells[row]} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {items.length > FIRST_ROWS && (
        <button className="link" aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? 'Show fewer' : `Show all ${count(items.length)}`}
        </button>
      )}
    </div>
  );
}
