import type { ReactNode } from 'react';
import { amended, useAddress } from '../navigation/address.js';
import { count } from './format.js';

const PAGE_SIZE = 25;

export function usePaging(): { page: number; limit: number } {
  const page = Number(useAddress().query.get('page'));
  return { page: Number.isInteger(page) && page > 0 ? page : 1, limit: PAGE_SIZE };
}

/** For a list of large items, where a page can end early and go on after `skip` of them. */
export function useLargePaging(): { page: number; limit: number; skip?: number } {
  return { ...usePaging(), skip: Number(useAddress().query.get('skip')) || undefined };
}

export function Pager({ total, nextSkip }: { total: number; nextSkip?: string }): ReactNode {
  const address = useAddress();
  const { page, limit, skip } = useLargePaging();
  const last = Math.max(Math.ceil(total / limit), 1);
  if (last === 1 && page === 1 && !skip && !nextSkip) return null;
  const step = (label: string, target: number, skipping?: string): ReactNode => (
    <a
      className="button"
      href={target >= 1 && target <= last ? amended(address, { page: target, skip: skipping }) : undefined}
    >
      {label}
    </a>
  );
  return (
    <nav className="spread" aria-label="Pages">
      <span className="quiet small">
        Page {count(page)} of {count(last)}
        {skip && ', continued'} · {count(total)} in all
      </span>
      <div className="row">
        {step('Previous', Math.min(skip ? page : page - 1, last))}
        {step('Next', nextSkip ? page : page + 1, nextSkip)}
      </div>
    </nav>
  );
}
