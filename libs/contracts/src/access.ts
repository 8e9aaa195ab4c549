export type PlatformRole = 'bylaw:author' | 'bylaw:reviewer' | 'bylaw:service' | 'bylaw:auditor' | 'bylaw:admin';

/** Whom a verified token stands for. */
export interface Principal {
  readonly id: string;
  readonly roles: readonly string[];
  /** For people to read. It proves nothing, since users can often edit it. */
  readonly name?: string;
}

/** `bylaw:admin` holds every platform role but that of a reviewer, and no business role. */
export function holds(principal: Principal, role: PlatformRole): boolean {
  return principal.roles.includes(role) || (role !== 'bylaw:reviewer' && principal.roles.includes('bylaw:admin'));
}
