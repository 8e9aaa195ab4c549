import { z } from 'zod';
import type { Route } from '../route.js';
import { idParams, nameSchema } from '../schemas/common.js';
import {
  guidanceNoteSchema,
  noteDraftSchema,
  PASSAGE_KINDS,
  searchHitSchema,
  searchTextParam,
} from '../schemas/guidance.js';
import { filterQuery, pageParams, sortParam } from '../schemas/list-query.js';

const note = { kind: 'resource', type: 'guidance', schema: guidanceNoteSchema } as const;
const RANKING =
  '`meta.ranking` is `text`, or `hybrid` where embeddings took part. `meta.fallback` says why they could not.';

export const guidanceRoutes = {
  listNotes: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/guidance',
    summary: 'List guidance notes, or rank them for a query',
    description: `With \`q\`, the best come first, whatever \`sort\` says. ${RANKING}`,
    access: 'token',
    query: filterQuery(
      { rule: z.string().min(1), source: nameSchema },
      {
        q: searchTextParam.optional(),
        ...pageParams,
        sort: sortParam(['title', 'createdAt', 'updatedAt']).prefault('title'),
      },
    ),
    answer: { ...note, kind: 'page' },
  },
  createNote: {
    service: 'evaluator',
    method: 'POST',
    path: '/api/v1/guidance',
    summary: 'Add a guidance note',
    access: ['bylaw:author'],
    body: noteDraftSchema,
    statuses: [201],
    answer: note,
  },
  getNote: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/guidance/:id',
    summary: 'Read a guidance note',
    access: 'token',
    params: idParams,
    answer: note,
  },
  putNote: {
    service: 'evaluator',
    method: 'PUT',
    path: '/api/v1/guidance/:id',
    summary: 'Replace a guidance note, or add one under an id of your choice',
    access: ['bylaw:author'],
    params: idParams,
    body: noteDraftSchema,
    statuses: [200, 201],
    answer: note,
  },
  deleteNote: {
    service: 'evaluator',
    method: 'DELETE',
    path: '/api/v1/guidance/:id',
    summary: 'Remove a guidance note',
    access: ['bylaw:author'],
    params: idParams,
    statuses: [204],
    answer: { kind: 'nothing' },
  },
  search: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/search',
    summary: 'Search notes and rules and, as an auditor, override reasons and approval comments',
    description: RANKING,
    access: 'token',
    query: filterQuery({ kind: z.enum(PASSAGE_KINDS) }, { q: searchTextParam, ...pageParams }),
    answer: { kind: 'page', type: 'search-hit', schema: searchHitSchema },
  },
} as const satisfies Record<string, Route>;
