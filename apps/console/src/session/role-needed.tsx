import { LockKeyhole } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Route } from '#contracts';
import { Empty } from '../ui/empty.js';
import { useHasAccess } from './principal.js';

interface Props {
  readonly route: Route;
  /** As in "Reading the log needs a role". */
  readonly doing: string;
  readonly children: ReactNode;
}

/** Shows its content to those who may call the route, and tells the others what they lack. */
export function RoleNeeded({ route, doing, children }: Props): ReactNode {
  if (useHasAccess(route)) return children;
  return (
    <Empty icon={LockKeyhole} title={`${doing} needs another role`}>
      Ask an administrator for <code>{[route.access].flat().join(' or ')}</code>.
    </Empty>
  );
}
