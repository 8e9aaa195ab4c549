import { useMemo, useSyncExternalStore } from 'react';

/** Pages live in the fragment, as `#/model/order?view=rules`, so no address of theirs can clash with the API's. */
export interface Address {
  readonly path: readonly string[];
  readonly query: URLSearchParams;
}

export type Query = Readonly<Record<string, string | number | null | undefined>>;

export function href(path: readonly (string | number)[], query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value || value === 0 ? [[name, String(value)]] : []));
  const search = new URLSearchParams(given).toString();
  return `#/${path.map(encodeURIComponent).join('/')}${search && `?${search}`}`;
}

/** The same page with other parameters. It starts at the first page of a list, unless `page` is among them. */
export function amended({ path, query }: Address, changes: Query): string {
  return href(path, { ...Object.fromEntries(query), page: undefined, skip: undefined, ...changes });
}

export function parseAddress(hash: string): Address {
  const [, path = '', search] = /^#?([^?]*)(.*)$/.exec(hash) ?? [];
  return { path: path.split('/').filter(Boolean).map(decoded), query: new URLSearchParams(search) };
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

export function go(target: string, { replace = false } = {}): void {
  if (replace) location.replace(target);
  else location.assign(target);
}

function subscribe(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

export function useAddress(): Address {
  const hash = useSyncExternalStore(subscribe, () => location.hash);
  return useMemo(() => parseAddress(hash), [hash]);
}
