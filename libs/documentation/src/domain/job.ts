import type { ArtifactView, DocumentationJob, OutputFormat } from '#contracts';

/** What to make. Requests that differ only in the version of their template belong to one series of artifacts. */
export type DocumentRequest = Pick<DocumentationJob, 'project' | 'type' | 'format' | 'templateId' | 'options'>;

export interface NewJob extends DocumentRequest {
  readonly jobId: string;
  readonly series: string;
  readonly reason: DocumentationJob['reason'];
  /** The artifact that it was asked to replace. Otherwise it replaces the latest of its series. */
  readonly replaces: string | null;
}

export interface Job extends DocumentationJob, NewJob {}

export type JobError = NonNullable<Job['errorDetails']>;

export type Artifact = Omit<ArtifactView, 'stale'>;

/** How a file travels inside JSON. */
export const encodingOf = (format: OutputFormat): 'base64' | 'utf8' => (format === 'PDF' ? 'base64' : 'utf8');

export const MOST_ATTEMPTS = 5;

/** A worker that has been silent for this long is taken for dead. */
export const LEASE_SECONDS = 10;

export const retryDelaySeconds = (attempts: number): number => 2 ** (attempts - 1);

export const isAutomatic = ({ reason }: Pick<Job, 'reason'>): boolean => reason !== 'request' && reason !== 'refresh';

export function requestOf({
  project,
  documentationType,
  outputFormat,
  templateId,
  options,
}: Artifact): DocumentRequest {
  return { project, type: documentationType, format: outputFormat, templateId, options };
}
