import { Play } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { routes, type Preview, type Replay } from '#contracts';
import { api } from '../api/client.js';
import { isRunning } from '../api/jobs.js';
import { useAction } from '../api/use-action.js';
import { EntityChoice } from '../model/entity-choice.js';
import { Failure } from '../ui/failure.js';
import { count } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { Notice } from '../ui/notice.js';
import { PeriodChoice, startOf } from '../ui/period.js';
import { amendDraft, filesOf, type Draft } from './draft.js';
import { FixErrorsNotice } from './problems.js';
import { ReplayResult } from './replay-result.js';
import { isOutdated, useReplay } from './use-replay.js';

export function ReplayPanel({ draft, preview }: { draft: Draft; preview?: Preview }): ReactNode {
  const [period, setPeriod] = useState<string>();
  const [chosen, setChosen] = useState<{ entity?: string }>();
  const { run, busy, error } = useAction();
  const answer = useReplay(draft);
  if (preview?.valid === false) return <FixErrorsNotice />;

  const { entity } = chosen ?? { entity: preview && onlyAffected(preview) };
  const start = async (): Promise<void> => {
    const body = { files: filesOf(draft), since: startOf(period, Date.now()), entity };
    const { id } = await api.call(routes.startReplay, { body });
    amendDraft({ replay: { id, content: draft.content } });
  };
  const isUnderWay = answer.data !== undefined && isRunning(answer.data);
  return (
    <>
      <p className="quiet">
        Put the logged decisions to this draft, and see which would end otherwise. Those made under earlier versions
        also show what was published since.
      </p>
      <div className="toolbar">
        <PeriodChoice value={period} onChange={setPeriod} />
        <EntityChoice value={entity ?? null} onChange={(name) => setChosen({ entity: name })} />
        <button
          className="button primary"
          aria-busy={busy}
          disabled={isUnderWay || !preview}
          onClick={() => run(start)}
        >
          <Play /> Replay the log
        </button>
      </div>
      <Failure error={error} />
      {draft.replay && (
        <Loaded answer={answer}>
          {({ id, attributes: replay }) =>
            isUnderWay ? (
              <Progress replay={replay} onCancel={() => run(() => api.call(routes.cancelReplay, { params: { id } }))} />
            ) : (
              <Ended replay={replay} outdated={isOutdated(replay, draft)} />
            )
          }
        </Loaded>
      )}
    </>
  );
}

/** Where a draft bears on one stored entity alone, the others would only show what earlier versions changed. */
function onlyAffected({ affected, changes }: Preview): string | undefined {
  const stored = changes.filter(({ type, change }) => type === 'Entity' && change === 'changed');
  return affected.length === 1 ? stored.find(({ name }) => name === affected[0])?.name : undefined;
}

function Progress({
  replay: { progress, replayed, total },
  onCancel,
}: {
  replay: Replay;
  onCancel: () => void;
}): ReactNode {
  return (
    <div className="stack tight">
      <progress value={progress} max={100} aria-label="Progress of the replay" />
      <div className="spread">
        <span className="quiet">
          {total === null ? 'Starting…' : `${count(replayed)} of ${count(total)} decisions`}
        </span>
        <button className="link" onClick={onCancel}>
          Cancel
        </button>
      </div>
    </div>
  );
}

function Ended({ replay, outdated }: { replay: Replay; outdated: boolean }): ReactNode {
  if (replay.status === 'failed') return <Notice tone="block">The replay failed. {replay.error}</Notice>;
  if (replay.status === 'cancelled') return <Notice tone="plain">The replay was cancelled.</Notice>;
  return (
    <>
      {outdated && <Notice tone="warn">The draft or the model has changed since this replay.</Notice>}
      <ReplayResult replay={replay} />
    </>
  );
}
