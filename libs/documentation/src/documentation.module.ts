import { Module } from '@nestjs/common';
import { StorageModule } from '#skeleton/service';
import { ChatSummariser } from './adapters/chat-summariser.js';
import { ArtifactsController } from './adapters/http/artifacts.controller.js';
import { ErasuresController } from './adapters/http/erasures.controller.js';
import { JobsController } from './adapters/http/jobs.controller.js';
import { ProjectsController } from './adapters/http/projects.controller.js';
import { TemplatesController } from './adapters/http/templates.controller.js';
import { PostgresArtifactStore } from './adapters/postgres/artifact-store.js';
import { PostgresJobStore } from './adapters/postgres/job-store.js';
import { migrations } from './adapters/postgres/migrations.js';
import { PostgresProjectStore } from './adapters/postgres/project-store.js';
import { PostgresSeriesStore } from './adapters/postgres/series-store.js';
import { PostgresTemplateStore } from './adapters/postgres/template-store.js';
import { RegistryModelSource } from './adapters/registry-model-source.js';
import { ProcessDocumentWorker } from './adapters/worker/process-document-worker.js';
import { CancelJobHandler } from './application/cancel-job.js';
import { DocumentGenerator } from './application/document-generator.js';
import { GenerateDocumentationHandler } from './application/generate-documentation.js';
import { GetDocumentationHandler, ListDocumentationHandler } from './application/get-documentation.js';
import { GetJobStatusHandler, ListJobsHandler } from './application/get-job-status.js';
import { JobQueue } from './application/job-queue.js';
import { JobRunner } from './application/job-runner.js';
import * as ports from './application/ports.js';
import * as projects from './application/projects.js';
import { GetTemplateHandler, ListTemplatesHandler } from './application/read-templates.js';
import { RefreshDocumentationHandler } from './application/refresh-documentation.js';
import { RegisterTemplateHandler } from './application/register-template.js';
import { ModelVersionTracker } from './application/model-version-tracker.js';
import { AutoRefresh } from './application/auto-refresh.js';
import { ValidateDocumentationHandler } from './application/validate-documentation.js';

@Module({
  imports: [StorageModule.for({ service: 'documentation', migrations })],
  controllers: [ArtifactsController, ErasuresController, JobsController, ProjectsController, TemplatesController],
  providers: [
    { provide: ports.ArtifactStore, useClass: PostgresArtifactStore },
    { provide: ports.JobStore, useClass: PostgresJobStore },
    { provide: ports.ModelSource, useClass: RegistryModelSource },
    { provide: ports.ProjectStore, useClass: PostgresProjectStore },
    { provide: ports.SeriesStore, useClass: PostgresSeriesStore },
    { provide: ports.Summariser, useClass: ChatSummariser },
    { provide: ports.TemplateStore, useClass: PostgresTemplateStore },
    { provide: ports.DocumentWorker, useClass: ProcessDocumentWorker },
    DocumentGenerator,
    JobQueue,
    JobRunner,
    ModelVersionTracker,
    AutoRefresh,
    CancelJobHandler,
    GenerateDocumentationHandler,
    GetDocumentationHandler,
    GetJobStatusHandler,
    GetTemplateHandler,
    ListDocumentationHandler,
    ListJobsHandler,
    ListTemplatesHandler,
    RefreshDocumentationHandler,
    RegisterTemplateHandler,
    ValidateDocumentationHandler,
    projects.DeleteProjectHandler,
    projects.GetProjectHandler,
    projects.ListProjectsHandler,
    projects.PutProjectHandler,
  ],
})
export class DocumentationModule {}
