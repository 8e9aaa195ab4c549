import type { ReactNode } from 'react';
import { amended, useAddress } from '../navigation/address.js';
import { count } from './format.js';

const PAGE_SIZE = 25;

export function usePaging(): { page: number; limit: number } {
  const page = Number(useAddress().query.get('page'));
  return { page: Number.isInteger(page) && page > 0 ? page : 1, limit: PAGE_SIZE };
}

export function Pager({ total }: { total: number }): ReactNode {
  const address = useAddress();
  const { page, limit } = usePaging();
  const last = Math.max(Math.ceil(total / limit), 1);
  if (last === 1 && page === 1) return null;
  const step = (label: string, target: number): ReactNode => (
    <a className="button" href={target >= 1 && target <= last ? amended(address, { page: target }) : undefined}>
      {label}
    </a>
  );
  return (
    <nav className="spread pager" aria-label="Pages">
      <span className="quiet small">
        Page {count(page)} of {count(last)} · {count(total)} in all
      </span>
      <div className="row">
        {step('Previous', Math.min(page - 1, last))}
        {step('Next', page + 1)}
      </div>
    </nav>
  );
}
