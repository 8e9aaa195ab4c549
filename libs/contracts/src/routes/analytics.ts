import { z } from 'zod';
import type { Route } from '../route.js';
import { nameSchema, wholeNumberParam } from '../schemas/common.js';
import { filterQuery, listQuery, pageParams } from '../schemas/list-query.js';
import { intervalSchema, recommendationSchema, reportNameSchema, reportSchema } from '../schemas/report.js';
import { choiceOf, momentSchema } from '../schemas/spellings.js';

const MOST_ROWS = 10_000;

const reportFilters = {
  since: momentSchema.describe('At or after this instant.'),
  until: momentSchema.describe('Before this instant.'),
  entity: nameSchema,
  version: wholeNumberParam(1).describe('For `version-comparison`, the version to compare with those before it.'),
};

const forAuditors = { service: 'analytics', method: 'GET', access: ['bylaw:auditor'] } as const;

export const analyticsRoutes = {
  listReports: {
    ...forAuditors,
    path: '/api/v1/analytics',
    summary: 'List the reports',
    query: listQuery({ filters: {}, sortable: ['name', 'title'], defaultSort: 'name' }),
    answer: {
      kind: 'page',
      type: 'report',
      schema: z.object({
        name: reportNameSchema,
        title: z.string(),
        description: z.string(),
        columns: z.array(z.string()),
      }),
    },
  },
  getReport: {
    ...forAuditors,
    path: '/api/v1/analytics/:report',
    summary: 'Read a report, as JSON or CSV',
    description: 'It includes every decision answered before the request. 503 while a long backlog is being read.',
    params: z.strictObject({ report: nameSchema.describe(`One of: ${reportNameSchema.options.join(', ')}.`) }),
    query: filterQuery(reportFilters, {
      format: choiceOf(['json', 'csv']).optional().describe('By default `json`, unless `Accept` asks for CSV.'),
      interval: intervalSchema.optional().describe('For `exception-frequency`. By default, one that suits the data.'),
      page: pageParams.page,
      limit: wholeNumberParam(1, MOST_ROWS).default(MOST_ROWS).describe('The rows of a page.'),
      sort: z.string().optional().describe("The report's columns, comma-separated, with - for descending."),
    }),
    answer: { kind: 'resource', type: 'report', schema: reportSchema, orFile: ['text/csv'] },
  },
  listRecommendations: {
    ...forAuditors,
    path: '/api/v1/analytics/recommendations',
    summary: 'List changes that the evidence suggests, each with a draft',
    query: listQuery({
      filters: { ...reportFilters, kind: recommendationSchema.shape.kind },
      sortable: ['kind', 'entity', 'rule'],
      defaultSort: '-kind',
    }),
    answer: { kind: 'page', type: 'recommendation', schema: recommendationSchema },
  },
  exportAnalytics: {
    ...forAuditors,
    path: '/api/v1/analytics/export',
    summary: 'Download the facts behind the reports as Parquet',
    query: filterQuery(reportFilters, {
      table: z.enum(['decisions', 'findings', 'approvals', 'drift']).default('decisions'),
    }),
    answer: { kind: 'file', mediaTypes: ['application/vnd.apache.parquet'] },
  },
  rebuildAnalytics: {
    service: 'analytics',
    method: 'DELETE',
    path: '/api/v1/analytics/mirror',
    summary: 'Discard the analytics database, and read it again from the log',
    description: 'Reports wait for it. It concerns the replica that answers.',
    access: ['bylaw:admin'],
    keyKeeper: 'nobody',
    statuses: [204],
    answer: { kind: 'nothing' },
  },
} as const satisfies Record<string, Route>;
