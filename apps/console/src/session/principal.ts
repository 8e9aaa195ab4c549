import { createContext, use } from 'react';
import { holds, type Principal, type Route } from '#contracts';

export const SignedIn = createContext<Principal>({ id: '', roles: [] });

/** Only to spare the user a refusal: the server decides. */
export function hasAccess(principal: Principal, { access }: Pick<Route, 'access'>): boolean {
  return typeof access === 'string' || access.some((role) => holds(principal, role));
}

export const useHasAccess = (route: Pick<Route, 'access'>): boolean => hasAccess(use(SignedIn), route);
