import { CircleCheck, Rocket } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { jsonUpload } from '#client';
import { routes, type Preview } from '#contracts';
import { api } from '../api/client.js';
import { isRunning } from '../api/jobs.js';
import { useAction } from '../api/use-action.js';
import { Differences } from '../model/differences.js';
import { versionLink } from '../navigation/links.js';
import { RoleNeeded } from '../session/role-needed.js';
import { Empty } from '../ui/empty.js';
import { Failure } from '../ui/failure.js';
import { Loading } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { amendDraft, filesOf, type Draft } from './draft.js';
import { FixErrorsNotice } from './problems.js';
import { summaryOf } from './replay-result.js';
import { isOutdated, useReplay } from './use-replay.js';

/** `preview` is of the very text that would be sent: until it has come, there is no button. */
export function PublishPanel({ draft, preview }: { draft: Draft; preview?: Preview }): ReactNode {
  const [published, setPublished] = useState<number>();
  const { run, busy, error } = useAction();
  const publish = async (): Promise<void> => {
    const input = {
      query: { version: draft.version, origin: 'console' as const },
      body: jsonUpload({ files: filesOf(draft) }),
    };
    const { semanticVersion: version } = (await api.call(routes.publishChange, input)).attributes;
    amendDraft({ version, original: draft.content, replay: undefined });
    setPublished(version);
  };
  if (published === draft.version && draft.content === draft.original) {
    return (
      <div role="status">
        <Empty
          icon={CircleCheck}
          title={`Version ${published} is live`}
          action={<a href={versionLink(published)}>See the version</a>}
        >
          The next decision follows it.
        </Empty>
      </div>
    );
  }
  if (!preview) return <Loading />;
  if (!preview.valid) return <FixErrorsNotice />;
  if (preview.changes.length === 0) {
    return (
      <Empty icon={CircleCheck} title="Nothing to publish">
        The draft says what version {preview.semanticVersion} says.
      </Empty>
    );
  }
  const isBehind = preview.semanticVersion !== draft.version;
  return (
    <>
      <p className="quiet">Publishing makes these changes to version {preview.semanticVersion}.</p>
      <Differences changes={preview.changes} />
      <ReplayReminder draft={draft} />
      <Failure error={error} />
      <RoleNeeded route={routes.publishChange} doing="Publishing">
        <div className="row">
          <button className="button primary" aria-busy={busy} disabled={isBehind} onClick={() => run(publish)}>
            <Rocket /> Publish as version {preview.semanticVersion + 1}
          </button>
          {isBehind && <span className="quiet small">First continue on version {preview.semanticVersion}, above.</span>}
        </div>
      </RoleNeeded>
    </>
  );
}

function ReplayReminder({ draft }: { draft: Draft }): ReactNode {
  const { data } = useReplay(draft);
  if (data && isRunning(data)) return <Notice tone="warn">The replay has not finished yet.</Notice>;
  const replay = data?.attributes;
  return replay?.status === 'completed' && !isOutdated(replay, draft) ? (
    <Notice tone="accent">{summaryOf(replay)}</Notice>
  ) : (
    <Notice tone="warn">This draft has not been replayed, so its effect on real decisions is unknown.</Notice>
  );
}
