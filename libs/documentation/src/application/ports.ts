import type { Concept } from '#language';
import type {
  Page,
  ProjectSummary,
  QueryOf,
  Resource,
  routes,
  TemplateRegistration,
  TemplateSummary,
  OutputFormat,
  Template,
} from '#contracts';
import type { Artifact, Job, JobError, NewJob, DocumentRequest } from '../domain/job.js';
import type { Findings, TemplateRules } from '../domain/policies.js';
import type { Source } from '../domain/project/facts.js';
import type { ModelVersion } from '../domain/view/model-changes.js';

/** A project's `ProjectFacts` travel as JSON text, which only the worker pays to parse. */
export interface ProjectRecord {
  readonly facts: string;
  readonly digest: string;
  /** What an AI endpoint may be told of the project. */
  readonly brief: string;
  readonly summary: Omit<ProjectSummary, 'updatedAt'>;
}

export abstract class ProjectStore {
  abstract save(id: string, project: ProjectRecord): Promise<{ isNew: boolean }>;
  abstract load(id: string): Promise<ProjectRecord | undefined>;
  /** In a transaction, the project cannot be deleted until that ends. */
  abstract find(id: string): Promise<Resource<ProjectSummary> | undefined>;
  abstract list(query: QueryOf<typeof routes.listProjects>): Promise<Page<Resource<ProjectSummary>>>;
  abstract remove(id: string): Promise<boolean>;
}

export abstract class TemplateStore {
  abstract add(template: Template): Promise<void>;
  abstract find(id: string): Promise<Template | undefined>;
  abstract findVersion(name: string, version: string): Promise<Template | undefined>;
  abstract all(): Promise<TemplateSummary[]>;
}

/** The methods that take a claimed job answer false, and change nothing, once that claim has ended. */
export abstract class JobStore {
  abstract add(job: NewJob): Promise<Job>;
  abstract find(id: string): Promise<Job | undefined>;
  abstract list(query: QueryOf<typeof routes.listDocumentationJobs>): Promise<Page<Job>>;
  /** Ends the job if it is still open. */
  abstract cancel(id: string): Promise<Job | undefined>;
  /** The next job that is due, or whose worker has gone silent. Those that people asked for come first. */
  abstract claim(): Promise<Job | undefined>;
  abstract renew(claimed: Job, progress: number): Promise<boolean>;
  abstract complete(claimed: Job, artifactId: string): Promise<boolean>;
  abstract fail(claimed: Job, error: JobError): Promise<boolean>;
  abstract retry(claimed: Job, afterSeconds: number): Promise<boolean>;
  /** Hands it back untried. */
  abstract release(claimed: Job): Promise<boolean>;
}

export type ArtifactSearch = QueryOf<typeof routes.listArtifacts> & { readonly staleBefore: Date };

export abstract class ArtifactStore {
  abstract add(artifact: Artifact, content: Uint8Array, job: Job): Promise<void>;
  abstract find(id: string): Promise<Artifact | undefined>;
  abstract content(id: string): Promise<Buffer | undefined>;
  abstract list(search: ArtifactSearch): Promise<Page<Artifact>>;
  /** Drops the automatic artifacts of a series, and their jobs, beyond the newest few. */
  abstract prune(series: string, keep: number): Promise<void>;
}

export interface OutdatedSeries {
  readonly series: string;
  readonly request: DocumentRequest;
  readonly reason: 'model' | 'project' | 'age';
  /** Those that its project names, if it does. */
  readonly concepts: readonly string[] | null;
  readonly modelDigest: string | null;
}

/** Of what a document was made from. */
export interface Digests {
  readonly project: string;
  /** Of the concepts that it shows. Null where that is the whole model. */
  readonly model: string | null;
}

/** A series is one document over time: its request, its latest artifact, and what that was made from. */
export abstract class SeriesStore {
  /** Starts the series, or notes that someone has asked for it again. */
  abstract follow(series: string, request: DocumentRequest): Promise<void>;
  /** Holds the series until the transaction ends, and gives the id of its latest artifact. */
  abstract lock(series: string): Promise<string | null>;
  abstract advance(series: string, artifact: Artifact, digests: Digests): Promise<void>;
  /** Notes that the latest artifact also holds for this version of the model. */
  abstract confirm(series: OutdatedSeries, version: number): Promise<void>;
  /** Puts off the next automatic attempt, for longer each time. */
  abstract backOff(series: string): Promise<void>;
  abstract noteModelVersion(version: number): Promise<void>;
  /** Those that are behind their model or project, or were generated before `agedBefore`, and have no job open. */
  abstract outdated(agedBefore: Date): Promise<OutdatedSeries[]>;
  abstract latestBefore(time: Date): Promise<Artifact[]>;
}

export interface ModelSnapshot {
  readonly semanticVersion: number;
  readonly concepts: readonly Concept[];
}

export abstract class ModelSource {
  abstract version(): Promise<number>;
  abstract current(): Promise<ModelSnapshot>;
  /** Newest first. */
  abstract history(upTo: number): Promise<ModelVersion[]>;
}

export abstract class Summariser {
  /** The same brief always gets the same summary. Null where no endpoint is set. */
  abstract summarise(brief: string, signal: AbortSignal): Promise<Summary | null>;
}

export interface Summary {
  readonly text: string;
  readonly model: string;
}

export interface RenderRequest extends Pick<DocumentRequest, 'type' | 'format' | 'options'> {
  readonly template: Template;
  readonly facts: string;
  readonly model: ModelSnapshot;
  readonly history: readonly ModelVersion[];
  readonly summary: Summary | null;
}

export interface RenderedDocument extends Pick<
  Artifact,
  'contextHash' | 'contentHash' | 'traceabilityLinks' | 'danglingReferences'
> {
  readonly content: Uint8Array;
}

export interface Inspection {
  readonly content: string;
  readonly format: OutputFormat;
  readonly rules: TemplateRules;
  /** Where they are known, references must name these. */
  readonly sources?: readonly Pick<Source, 'id' | 'path'>[] | undefined;
}

export interface TaskControl {
  readonly signal: AbortSignal;
  /** How much of the work is done, from 0 to 1. */
  readonly onProgress: (share: number) => void;
}

/** Where all work on users' files and templates is done: off the thread that answers requests, and within bounds. */
export abstract class DocumentWorker {
  abstract readProject(id: string, body: Uint8Array): Promise<ProjectRecord>;
  /** Refuses a template with errors, and gives the warnings of any other. */
  abstract checkTemplate(template: TemplateRegistration): Promise<string[]>;
  abstract inspect(inspection: Inspection): Promise<Findings>;
  abstract render(request: RenderRequest, control: TaskControl): Promise<RenderedDocument>;
}
