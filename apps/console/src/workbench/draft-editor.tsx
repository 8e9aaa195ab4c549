import type { ReactNode } from 'react';
import { routes } from '#contracts';
import { amended, href, useAddress } from '../navigation/address.js';
import { useHasAccess } from '../session/principal.js';
import { Failure } from '../ui/failure.js';
import { Notice } from '../ui/notice.js';
import { Tabs } from '../ui/tabs.js';
import { amendDraft, type Draft } from './draft.js';
import { DraftPane } from './draft-pane.js';
import { PublishPanel } from './publish-panel.js';
import { ReplayPanel } from './replay-panel.js';
import { TryPanel } from './try-panel.js';
import { useCheck } from './use-check.js';

const PANELS = { try: 'Try a record', replay: 'Replay', publish: 'Publish' };

export function DraftEditor({ draft }: { draft: Draft }): ReactNode {
  const address = useAddress();
  const check = useCheck(draft);
  const mayReplay = useHasAccess(routes.startReplay);
  const panels = Object.entries(PANELS).filter(([name]) => mayReplay || name !== 'replay');
  const [panel] = panels.find(([name]) => name === address.query.get('panel')) ?? ['try'];
  const tabs = panels.map(([name, title]) => ({
    title,
    href: amended(address, { panel: name }),
    current: name === panel,
  }));
  const latest = check.last?.semanticVersion ?? draft.version;
  return (
    <>
      <Failure error={check.error} retry={check.retry} />
      {latest !== draft.version && check.current && <NewerVersionNotice from={draft.version} to={latest} />}
      <div className="bench">
        <DraftPane draft={draft} check={check} />
        <section className="pane" aria-label="Tools">
          <Tabs label="Steps" tabs={tabs} />
          <div className="panel stack" tabIndex={0} role="group" aria-label="Step">
            {panel === 'try' && <TryPanel path={draft.path} checked={check.last} />}
            {panel === 'replay' && <ReplayPanel draft={draft} preview={check.current} />}
            {panel === 'publish' && <PublishPanel draft={draft} preview={check.current} />}
          </div>
        </section>
      </div>
    </>
  );
}

function NewerVersionNotice({ from, to }: { from: number; to: number }): ReactNode {
  const actions = (
    <>
      <a className="button" href={href(['versions', to], { from })}>
        See what changed
      </a>
      <button className="button" onClick={() => amendDraft({ version: to })}>
        Continue on version {to}
      </button>
    </>
  );
  return (
    <Notice tone="warn" actions={actions}>
      The model has moved on to version {to} since you opened this draft. If someone changed the same concept,
      publishing yours would undo their change.
    </Notice>
  );
}
