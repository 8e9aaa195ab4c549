import { z } from 'zod';
import { instantSchema } from '../schemas/common.js';
import { documentTypeSchema, outputFormatSchema, validationSchema } from '../schemas/documentation.js';
import type { EventKind } from './event-kind.js';

const origin = { source: '//core/documentation', service: 'documentation' } as const;

export const documentationEvents = {
  documentationGenerated: {
    ...origin,
    type: 'documentation.generated',
    summary: 'A job has completed, and its artifact is stored.',
    data: z.object({
      jobId: z.string(),
      artifactId: z.string(),
      project: z.string(),
      documentationType: documentTypeSchema,
      outputFormat: outputFormatSchema,
      semanticVersion: z.int(),
      timestamp: instantSchema,
    }),
  },
  documentationValidated: {
    ...origin,
    type: 'documentation.validated',
    summary: 'An artifact, or content that was sent, has been validated.',
    data: z.object({ artifactId: z.string().nullable(), validationResult: validationSchema, timestamp: instantSchema }),
  },
  templateRegistered: {
    ...origin,
    type: 'documentation.template.registered',
    summary: 'A template has a new version.',
    data: z.object({
      templateId: z.string(),
      name: z.string(),
      version: z.string(),
      supportedTypes: z.array(documentTypeSchema),
      supportedFormats: z.array(outputFormatSchema),
      timestamp: instantSchema,
    }),
  },
} as const satisfies Record<string, EventKind>;
