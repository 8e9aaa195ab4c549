import { useState, type ReactNode, type SubmitEvent } from 'react';
import { DOCUMENT_TYPES, OUTPUT_FORMATS, routes, type DocumentType, type OutputFormat } from '#contracts';
import { api } from '../api/client.js';
import { Failure } from '../ui/failure.js';
import { Choice } from '../ui/field.js';
import { FORMAT_TITLES, TYPE_TITLES } from './titles.js';
import { useJob } from './use-job.js';

export function Generate({ projects }: { projects: readonly string[] }): ReactNode {
  const [project = projects[0] ?? '', setProject] = useState<string>();
  const [type = 'README', setType] = useState<DocumentType>();
  const [format = 'HTML', setFormat] = useState<OutputFormat>();
  const { start, isWorking, error } = useJob();
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    start(async () => (await api.call(routes.generateDocumentation, { body: { project, type, format } })).id);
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
      <Failure error={error} />
    </form>
  );
}
