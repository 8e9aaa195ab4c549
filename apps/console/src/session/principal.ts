import { createContext, use } from 'react';
import { holds, type Principal, type Route } from '#contracts';

export const SignedIn = createContext<Principal>({ id: '', roles: [] });

/** Only to spare the user a refusal: the server decides. */
export function useHasAccess({ access }: Pick<Route, 'access'>): boolean {
  const principal = use(SignedIn);
  return typeof access === 'string' || access.some((role) => holds(principal, role));
}
