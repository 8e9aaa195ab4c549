import {
  Boxes,
  ChartColumn,
  FileText,
  FlaskConical,
  GitCommitVertical,
  GitPullRequest,
  Inbox,
  PencilRuler,
  Scale,
  Search,
} from 'lucide-react';
import type { LucideIcon } from 'lucide-react';
import { holds, routes, type Principal, type Route } from '#contracts';
import { hasAccess } from '../session/principal.js';

export interface Section {
  /** The first part of its addresses. */
  readonly name: string;
  readonly title: string;
  readonly icon: LucideIcon;
  /** It is offered to those who may call this. */
  readonly needs?: Route;
}

const SECTIONS: readonly Section[] = [
  { name: 'reports', title: 'Dashboard', icon: ChartColumn, needs: routes.getReport },
  { name: 'decisions', title: 'Decisions', icon: Scale, needs: routes.listDecisions },
  { name: 'approvals', title: 'Approvals', icon: Inbox },
  { name: 'model', title: 'Model', icon: Boxes },
  { name: 'workbench', title: 'Workbench', icon: PencilRuler, needs: routes.previewChange },
  { name: 'proposals', title: 'Proposals', icon: GitPullRequest, needs: routes.listProposals },
  { name: 'tests', title: 'Tests', icon: FlaskConical, needs: routes.listTests },
  { name: 'versions', title: 'Versions', icon: GitCommitVertical },
  { name: 'documents', title: 'Documents', icon: FileText },
  { name: 'search', title: 'Search', icon: Search },
];

export const sectionsFor = (me: Principal): Section[] => SECTIONS.filter(({ needs }) => !needs || hasAccess(me, needs));

/** Where a person's work starts. */
export function homeOf(me: Principal): string {
  if (holds(me, 'bylaw:reviewer')) return 'proposals';
  if (holds(me, 'bylaw:auditor')) return 'reports';
  return holds(me, 'bylaw:author') ? 'model' : 'approvals';
}
