import { Compass } from 'lucide-react';
import { lazy, type ReactNode } from 'react';
import { ApprovalPage } from '../approvals/approval-page.js';
import { InboxPage } from '../approvals/inbox-page.js';
import { DashboardPage } from '../dashboard/dashboard-page.js';
import { ReportPage } from '../dashboard/report-page.js';
import { DecisionPage } from '../decisions/decision-page.js';
import { LogPage } from '../decisions/log-page.js';
import { DocumentsPage } from '../documents/documents-page.js';
import { ModelPage } from '../model/model-page.js';
import { VersionsPage } from '../model/versions-page.js';
import { ProposalsPage } from '../proposals/proposals-page.js';
import { HistoryPage } from '../records/history-page.js';
import { SearchPage } from '../search/search-page.js';
import { TestsPage } from '../stored-tests/tests-page.js';
import { Empty } from '../ui/empty.js';
import { Page } from './page.js';

// Each of these brings a large library.
const ConceptPage = lazy(() => import('../model/concept-page.js'));
const DocumentPage = lazy(() => import('../documents/document-page.js'));
const NotePage = lazy(() => import('../search/note-page.js'));
const ProposalPage = lazy(() => import('../proposals/proposal-page.js'));
const RestorePage = lazy(() => import('../model/restore-page.js'));
const VersionPage = lazy(() => import('../model/version-page.js'));
const WorkbenchPage = lazy(() => import('../workbench/workbench-page.js'));

export function Pages({ section, rest: [id, part] }: { section: string; rest: readonly string[] }): ReactNode {
  switch (section) {
    case 'reports':
      return id ? <ReportPage name={id} /> : <DashboardPage />;
    case 'model':
      return id ? <ConceptPage name={id} /> : <ModelPage />;
    case 'versions':
      if (part === 'restore') return <RestorePage version={Number(id)} />;
      return id ? <VersionPage version={id} /> : <VersionsPage />;
    case 'proposals':
      return id ? <ProposalPage id={id} /> : <ProposalsPage />;
    case 'tests':
      return <TestsPage />;
    case 'workbench':
      return <WorkbenchPage />;
    case 'decisions':
      return id ? <DecisionPage id={id} /> : <LogPage />;
    case 'records':
      return id && part ? <HistoryPage entity={id} id={part} /> : <SearchPage />;
    case 'approvals':
      return id ? <ApprovalPage id={id} /> : <InboxPage />;
    case 'documents':
      return id ? <DocumentPage id={id} /> : <DocumentsPage />;
    case 'search':
      return id ? <NotePage id={id} /> : <SearchPage />;
    default:
      return (
        <Page title="Not found">
          <Empty icon={Compass} title="There is no such page" action={<a href="#/">Go to the start</a>} />
        </Page>
      );
  }
}
