import { useState, type ReactNode, type SubmitEvent } from 'react';
import { DOCUMENT_TYPES, OUTPUT_FORMATS, routes, type DocumentType, type OutputFormat } from '#contracts';
import { api } from '../api/client.js';
import { isRunning, whileRunning } from '../api/jobs.js';
import { useAction } from '../api/use-action.js';
import { useAnswer } from '../api/use-answer.js';
import { go, href } from '../navigation/address.js';
import { Failure } from '../ui/failure.js';
import { Choice } from '../ui/field.js';
import { Notice } from '../ui/notice.js';
import { FORMAT_TITLES, TYPE_TITLES } from './titles.js';

/** Starts a job, follows it, and opens the document that it makes. */
export function Generate({ projects }: { projects: readonly string[] }): ReactNode {
  const [project = projects[0] ?? '', setProject] = useState<string>();
  const [type = 'README', setType] = useState<DocumentType>();
  const [format = 'HTML', setFormat] = useState<OutputFormat>();
  const [id, setId] = useState<string>();
  const { run, busy, error } = useAction();
  const job = useAnswer(routes.getDocumentationJob, id === undefined ? null : { params: { id } }, {
    refreshInterval: whileRunning,
    onSuccess: ({ attributes: { artifactId } }) => {
      if (artifactId !== null) go(href(['documents', artifactId]));
    },
  });
  const { errorDetails } = job.data?.attributes ?? {};
  const isWorking = busy || (id !== undefined && !job.error && isRunning(job.data));
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (isWorking) return;
    run(async () => setId((await api.call(routes.generateDocumentation, { body: { project, type, format } })).id));
  };
  return (
    <form className="stack tight" onSubmit={submit}>
      <div className="toolbar">
        <Choice label="Project" value={project} options={projects} onChange={setProject} />
        <Choice
          label="Document"
          value={type}
          options={DOCUMENT_TYPES}
          nameOf={(one) => TYPE_TITLES[one]}
          onChange={setType}
        />
        <Choice
          label="Format"
          value={format}
          options={OUTPUT_FORMATS}
          nameOf={(one) => FORMAT_TITLES[one]}
          onChange={setFormat}
        />
        <button className="button primary" aria-busy={isWorking}>
          {isWorking ? 'Generating…' : 'Generate'}
        </button>
      </div>
      <Failure error={error ?? job.error} />
      {errorDetails && <Notice tone="block">{errorDetails.message}</Notice>}
    </form>
  );
}
