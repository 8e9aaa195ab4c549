import { CircleCheck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { jsonUpload } from '#client';
import { routes, type Preview, type TestRun } from '#contracts';
import { api } from '../api/client.js';
import { isRunning } from '../api/jobs.js';
import { useAnswer } from '../api/use-answer.js';
import { Differences } from '../model/differences.js';
import { versionLink } from '../navigation/links.js';
import { Cautions } from '../proposals/cautions.js';
import { ChangeForm, type ChangeQuery } from '../proposals/change-form.js';
import { useHasAccess } from '../session/principal.js';
import { RoleNeeded } from '../session/role-needed.js';
import { hasFailed, TestResults } from '../stored-tests/test-results.js';
import { titleOfFile } from '../stored-tests/title.js';
import { Empty } from '../ui/empty.js';
import { Failure } from '../ui/failure.js';
import { Loading } from '../ui/loaded.js';
import { Checkboxes } from '../ui/names-input.js';
import { Notice } from '../ui/notice.js';
import { amendDraft, draft as storedDraft, filesOf, type Draft } from './draft.js';
import { FixErrorsNotice } from './problems.js';
import { summaryOf } from './replay-result.js';
import { useNewDiagnostics } from './use-new-diagnostics.js';
import { isOutdated, useReplay } from './use-replay.js';

/** `preview` is of the very text that would be sent: until it has come, there is no button. */
export function PublishPanel({ draft, preview }: { draft: Draft; preview?: Preview }): ReactNode {
  const [published, setPublished] = useState<number>();
  const publish = async (query: ChangeQuery): Promise<void> => {
    const input = { query, body: jsonUpload({ files: filesOf(draft) }) };
    const { semanticVersion: version } = (await api.call(routes.publishChange, input)).attributes;
    amendDraft({ version, original: draft.content, replay: undefined, reason: undefined });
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
  return <Change draft={draft} preview={preview} publish={publish} />;
}

interface ChangeProps {
  readonly draft: Draft;
  readonly preview: Preview;
  readonly publish: (query: ChangeQuery) => Promise<void>;
}

function Change({ draft, preview, publish }: ChangeProps): ReactNode {
  const { semanticVersion: latest, changes } = preview;
  const files = filesOf(draft);
  const question = { body: { files }, query: { dryRun: true } };
  const unseen = useAnswer(routes.findUnseenNames, question);
  const tests = useAnswer(routes.runTests, question);
  const diagnostics = useNewDiagnostics(preview);
  const [outdated, setOutdated] = useState<readonly string[]>([]);
  // No button before the warnings. A check that fails says so, and does not stand in the way of an urgent change.
  const isPending = ({ data, error }: { data: unknown; error: unknown }): boolean => !data && !error;
  if (!diagnostics || [unseen, tests].some(isPending)) return <Loading />;

  const run = tests.data?.attributes;
  const failing = [...new Set(run?.cases.filter(hasFailed).map(({ file }) => file))];
  const remove = outdated.filter((file) => failing.includes(file));
  return (
    <>
      <Cautions unseen={unseen.data?.attributes.names ?? []} diagnostics={diagnostics} />
      <Failure error={unseen.error} retry={unseen.mutate} />
      <Differences changes={changes} />
      <Failure error={tests.error} retry={tests.mutate} />
      {run && run.cases.length > 0 && <Tests {...{ run, failing, remove }} onRemove={setOutdated} />}
      <ReplayReminder draft={draft} />
      <RoleNeeded route={routes.publishChange} doing="Publishing">
        <ChangeForm
          label={`Publish as version ${latest + 1}`}
          version={draft.version}
          obstacle={latest === draft.version ? undefined : `First continue on version ${latest}, above.`}
          reason={draft.reason}
          onReason={(reason) => amendDraft({ reason })}
          publish={remove.length === 0 ? publish : undefined}
          proposal={{ files, remove }}
          onProposed={() => storedDraft.set(undefined)}
        />
      </RoleNeeded>
    </>
  );
}

interface TestsProps {
  readonly run: TestRun;
  /** Paths of test files, as are those to remove. */
  readonly failing: readonly string[];
  readonly remove: readonly string[];
  readonly onRemove: (files: string[]) => void;
}

function Tests({ run, failing, remove, onRemove }: TestsProps): ReactNode {
  return (
    <section className="stack tight" aria-label="Tests">
      <TestResults run={run} />
      {failing.length > 0 && (
        <Checkboxes
          label="A failing test stops a proposal. If the new outcome is the right one, tick what to remove with this change"
          names={remove}
          options={failing}
          nameOf={(path) =>
            titleOfFile(
              path,
              run.cases.flatMap(({ file, name }) => (file === path ? name : [])),
            )
          }
          onChange={onRemove}
        />
      )}
    </section>
  );
}

function ReplayReminder({ draft }: { draft: Draft }): ReactNode {
  const { data } = useReplay(draft);
  const mayReplay = useHasAccess(routes.startReplay);
  if (data && isRunning(data)) return <Notice tone="warn">The replay has not finished yet.</Notice>;
  const replay = data?.attributes;
  if (replay?.status === 'completed' && !isOutdated(replay, draft))
    return <Notice tone="accent">{summaryOf(replay)}</Notice>;
  return (
    <p className="quiet small">
      Its effect on real decisions is not known yet. {mayReplay ? 'Replay it, or send' : 'Send'} it for review to see
      that before it goes live.
    </p>
  );
}
