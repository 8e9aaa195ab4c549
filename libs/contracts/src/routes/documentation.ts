import { z } from 'zod';
import { LIMITS } from '../limits.js';
import type { Route } from '../route.js';
import { flagParam, idParams, jobStatusSchema, nameSchema, wholeNumberParam } from '../schemas/common.js';
import {
  artifactContentShape,
  artifactSchema,
  documentationJobSchema,
  documentTypeSchema,
  FILE_TYPES,
  jobRequestSchema,
  listedArtifactSchema,
  outputFormatSchema,
  projectContextSchema,
  projectSchema,
  templateRegistrationSchema,
  templateSchema,
  validationRequestSchema,
  validationSchema,
} from '../schemas/documentation.js';
import { filterQuery, listQuery, pageParams, sortParam } from '../schemas/list-query.js';
import { nullIsAbsent } from '../schemas/spellings.js';

const reading = { service: 'documentation', method: 'GET', access: 'token' } as const;
const managing = { service: 'documentation', access: ['bylaw:author'] } as const;

const project = { type: 'project', schema: projectSchema } as const;
const job = { type: 'documentation-job', schema: documentationJobSchema } as const;
const byKind = { type: documentTypeSchema, format: outputFormatSchema };
const PAST_LIMITS = 'It could not be worked through, such as within the time and the memory allowed';
const WHEN_STALE = '409, naming POL-DOC-001, once it is older than the longest age allowed.';

export const documentationRoutes = {
  putProject: {
    ...managing,
    method: 'PUT',
    path: '/api/v1/projects/:id',
    summary: "Replace a project's context",
    description: 'The service keeps what it extracts from the files, not the files. It never reads a path itself.',
    params: idParams,
    upload: { 'application/json': projectContextSchema },
    bodyLimit: LIMITS.projectBytes,
    unprocessableWhen: PAST_LIMITS,
    statuses: [200, 201],
    answer: { kind: 'resource', ...project },
  },
  listProjects: {
    ...reading,
    path: '/api/v1/projects',
    summary: 'List projects',
    query: listQuery({ filters: { name: nameSchema }, sortable: ['id', 'updatedAt'], defaultSort: 'id' }),
    answer: { kind: 'page', ...project },
  },
  getProject: {
    ...reading,
    path: '/api/v1/projects/:id',
    summary: 'Read what was found in a project',
    params: idParams,
    answer: { kind: 'resource', ...project },
  },
  deleteProject: {
    ...managing,
    method: 'DELETE',
    path: '/api/v1/projects/:id',
    summary: 'Delete a project, with its jobs and artifacts',
    params: idParams,
    statuses: [204],
    answer: { kind: 'nothing' },
  },
  generateDocumentation: {
    ...managing,
    method: 'POST',
    path: '/api/v1/documentation-jobs',
    summary: 'Start generating a document',
    body: nullIsAbsent(jobRequestSchema),
    statuses: [201],
    answer: { kind: 'resource', ...job },
  },
  listDocumentationJobs: {
    ...reading,
    path: '/api/v1/documentation-jobs',
    summary: 'List documentation jobs',
    query: listQuery({
      filters: { project: nameSchema, status: jobStatusSchema, ...byKind },
      sortable: ['createdAt', 'updatedAt'],
      defaultSort: '-createdAt',
    }),
    answer: { kind: 'page', ...job },
  },
  getDocumentationJob: {
    ...reading,
    path: '/api/v1/documentation-jobs/:id',
    summary: 'Read the status of a documentation job',
    params: idParams,
    answer: { kind: 'resource', ...job },
  },
  cancelDocumentationJob: {
    ...managing,
    method: 'DELETE',
    path: '/api/v1/documentation-jobs/:id',
    summary: 'Cancel a documentation job',
    description: '409 if it has already completed or failed.',
    params: idParams,
    statuses: [204],
    answer: { kind: 'nothing' },
  },
  listArtifacts: {
    ...reading,
    path: '/api/v1/artifacts',
    summary: 'List generated documents',
    query: filterQuery(
      {
        project: nameSchema,
        ...byKind,
        documentationType: documentTypeSchema.describe('The same as `type`.'),
        outputFormat: outputFormatSchema.describe('The same as `format`.'),
        templateId: nameSchema,
        semanticVersion: wholeNumberParam(1),
        latest: flagParam.describe('`true` leaves out those that have been replaced.'),
        stale: flagParam,
      },
      {
        ...pageParams,
        sort: sortParam(['generatedAt', 'semanticVersion']).prefault('-generatedAt'),
        content: flagParam.default(true).describe('`false` leaves every content null.'),
      },
    ),
    answer: { kind: 'page', type: 'artifact', schema: listedArtifactSchema },
  },
  getArtifact: {
    ...reading,
    path: '/api/v1/artifacts/:id',
    summary: 'Read a generated document and its provenance',
    description: WHEN_STALE,
    params: idParams,
    answer: {
      kind: 'resource',
      type: 'artifact',
      schema: artifactSchema.extend(artifactContentShape),
    },
  },
  getArtifactContent: {
    ...reading,
    path: '/api/v1/artifacts/:id/content',
    summary: 'Download a generated document',
    description: WHEN_STALE,
    params: idParams,
    answer: { kind: 'file', mediaTypes: Object.values(FILE_TYPES).map(({ mediaType }) => mediaType) },
  },
  validateDocumentation: {
    ...managing,
    method: 'POST',
    path: '/api/v1/documentation-validations',
    summary: 'Check a document against its template and the documentation policies',
    body: nullIsAbsent(validationRequestSchema),
    unprocessableWhen: PAST_LIMITS,
    bodyLimit: LIMITS.changeBytes,
    answer: { kind: 'resource', type: 'documentation-validation', schema: validationSchema },
  },
  refreshDocumentation: {
    ...managing,
    method: 'POST',
    path: '/api/v1/documentation-refreshes',
    summary: 'Generate a document again, or every stale one',
    body: nullIsAbsent(z.strictObject({ artifactId: nameSchema.optional(), allStale: z.boolean().optional() })),
    statuses: [201],
    answer: { kind: 'resource', type: 'documentation-refresh', schema: z.object({ jobIds: z.array(z.string()) }) },
  },
  registerTemplate: {
    ...managing,
    method: 'POST',
    path: '/api/v1/templates',
    summary: 'Register a version of a template',
    description: '201 if it is new, 200 if it exists just so, 409 if that name and version hold something else.',
    body: nullIsAbsent(templateRegistrationSchema),
    unprocessableWhen: PAST_LIMITS,
    statuses: [201, 200],
    answer: { kind: 'resource', type: 'template', schema: templateSchema },
  },
  listTemplates: {
    ...reading,
    path: '/api/v1/templates',
    summary: 'List templates',
    query: listQuery({ filters: { name: nameSchema, ...byKind }, sortable: ['name', 'version'], defaultSort: 'name' }),
    answer: { kind: 'page', type: 'template', schema: templateSchema },
  },
  getTemplate: {
    ...reading,
    path: '/api/v1/templates/:id',
    summary: 'Read a template',
    params: idParams,
    answer: { kind: 'resource', type: 'template', schema: templateSchema },
  },
} as const satisfies Record<string, Route>;
