export type PlatformRole = 'bylaw:author' | 'bylaw:service' | 'bylaw:auditor' | 'bylaw:admin';

/** Whom a verified token stands for. */
export interface Principal {
  readonly id: string;
  readonly roles: readonly string[];
}

/** `bylaw:admin` holds every platform role, and no business role. */
export function holds(principal: Principal, role: PlatformRole): boolean {
  return principal.roles.includes(role) || principal.roles.includes('bylaw:admin');
}
