import { z } from 'zod';
import type { Frozen } from '../route.js';
import { fileSchema, instantSchema, jobStatusSchema, nameSchema } from './common.js';
import { choiceOf, momentSchema, nullIsAbsent } from './spellings.js';

export const DOCUMENT_TYPES = ['README', 'API_REFERENCE', 'ARCHITECTURE', 'CHANGELOG'] as const;
export const OUTPUT_FORMATS = ['MARKDOWN', 'HTML', 'PDF'] as const;
export const THEMES = ['light', 'dark', 'print'] as const;

export type DocumentType = (typeof DOCUMENT_TYPES)[number];
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];
export type Theme = (typeof THEMES)[number];

export const FILE_TYPES = {
  MARKDOWN: { extension: 'md', mediaType: 'text/markdown' },
  HTML: { extension: 'html', mediaType: 'text/html' },
  PDF: { extension: 'pdf', mediaType: 'application/pdf' },
} as const satisfies Record<OutputFormat, object>;

export const fileNameOf = (type: DocumentType, format: OutputFormat): string =>
  `${type}.${FILE_TYPES[format].extension}`;

export const documentTypeSchema = choiceOf(DOCUMENT_TYPES);
export const outputFormatSchema = choiceOf(OUTPUT_FORMATS, { md: 'MARKDOWN' });

const commitSchema = z.object({
  hash: z.string().regex(/^[\w.-]{1,64}$/, 'Expected a commit hash'),
  date: momentSchema,
  message: z.string(),
  tags: z.array(nameSchema).optional().describe('A tag that holds a version number marks a release.'),
});

export const projectConceptsSchema = z
  .array(nameSchema)
  .max(10_000)
  .describe('The concepts that its documents show, with those that they refer to. Without it, the whole model.');

export const projectContextSchema = z.strictObject({
  name: nameSchema
    .optional()
    .describe("The title, where no manifest or README gives one. By default the project's id."),
  files: z.array(fileSchema).default([]),
  commits: z.array(commitSchema).default([]).describe('Newest first.'),
  concepts: projectConceptsSchema.nullish(),
  unreadable: z
    .array(z.string().min(1).max(4096))
    .max(1000)
    .optional()
    .describe('The paths of files that the sender could not parse. Documents name them.'),
});

const traceabilityLinkSchema = z.object({
  id: z.string(),
  kind: z.enum(['ADR', 'PRD', 'SDS']),
  path: z.string(),
  title: z.string(),
});

export const projectSchema = z.object({
  name: z.string(),
  fileCount: z.int(),
  commitCount: z.int(),
  concepts: projectConceptsSchema.optional(),
  sources: z.array(traceabilityLinkSchema),
  warnings: z.array(z.string()).describe('What could not be read, and why.'),
  updatedAt: instantSchema,
});

const generationOptionsSchema = z.strictObject({
  theme: choiceOf(THEMES, { default: 'light' }).default('light'),
  sections: z
    .array(nameSchema)
    .max(100)
    .optional()
    .describe("The sections to keep, by heading. The template's required sections always stay."),
  examples: z.boolean().default(true),
  diagrams: z.boolean().default(true),
  rootPath: z
    .string()
    .regex(/^(\.\/|(\.\.\/){1,32})$/, 'Expected ./ or a run of ../')
    .optional()
    .describe("The way from the document's folder to the project's root. With it, sources become links."),
});

export const jobRequestSchema = z.strictObject({
  project: nameSchema,
  type: documentTypeSchema,
  format: outputFormatSchema,
  templateId: nameSchema.optional().describe('By default, the built-in template of the type.'),
  options: nullIsAbsent(generationOptionsSchema).prefault({}),
});

export const documentationJobSchema = z.object({
  jobId: z.string(),
  ...jobRequestSchema.required().shape,
  reason: z.enum(['request', 'refresh', 'model', 'project', 'age']).describe('The last three are automatic.'),
  status: jobStatusSchema,
  progress: z.int().min(0).max(100),
  attempts: z.int(),
  artifactId: z.string().nullable(),
  errorDetails: z.object({ code: z.string(), message: z.string() }).nullable(),
  createdAt: instantSchema,
  updatedAt: instantSchema,
});

export const artifactSchema = z.object({
  artifactId: z.string(),
  project: z.string(),
  documentationType: documentTypeSchema,
  outputFormat: outputFormatSchema,
  templateId: z.string(),
  options: generationOptionsSchema,
  generatedAt: instantSchema,
  semanticVersion: z.int(),
  contextHash: z.string().describe('A SHA-256 of the template, the options and the part of the context that it read.'),
  contentHash: z.string().describe('A SHA-256 of the file.'),
  size: z.int(),
  traceabilityLinks: z.array(traceabilityLinkSchema),
  danglingReferences: z.array(z.object({ reference: z.string(), from: z.string() })),
  previousArtifactId: z.string().nullable(),
  stale: z.boolean(),
});

export const artifactContentShape = { content: z.string(), contentEncoding: z.enum(['utf8', 'base64']) };

export const listedArtifactSchema = artifactSchema.extend({
  ...artifactContentShape,
  content: z.string().nullable().describe('Null if it is stale, or would take the page past 8 MiB of documents.'),
});

export const validationRequestSchema = z.strictObject({
  artifactId: nameSchema.optional(),
  content: z.string().optional().describe('In place of an artifact. A PDF is sent in base64.'),
  type: documentTypeSchema.optional().describe('Required with content.'),
  format: outputFormatSchema.optional().describe('Required with content.'),
  templateId: nameSchema.optional().describe("For content: whose schema applies. By default the built-in one's."),
  project: nameSchema.optional().describe('For content: the project whose sources its references must name.'),
});

const issuesSchema = z.array(
  z.object({ severity: z.enum(['error', 'warning', 'info']), policy: z.string(), message: z.string() }),
);

export const validationSchema = z.object({
  status: z.enum(['valid', 'warning', 'invalid']),
  issues: z.object({ conformance: issuesSchema, traceability: issuesSchema, freshness: issuesSchema }),
});

const templateRulesSchema = z.looseObject({
  requiredSections: z.array(nameSchema.trim().min(1)).max(100).default([]).describe('Headings that must be present.'),
  requiredFields: z
    .array(nameSchema)
    .max(100)
    .optional()
    .describe('Values of the context, such as project.description, that may not be empty.'),
  forbiddenText: z.array(nameSchema).max(100).optional().describe('Text that may not appear, such as TODO.'),
});

export const templateRegistrationSchema = z.strictObject({
  name: nameSchema,
  description: z.string().max(4096).default(''),
  version: z.union([nameSchema, z.int().transform(String)]).pipe(z.string()),
  supportedTypes: z.array(documentTypeSchema).min(1).max(DOCUMENT_TYPES.length),
  supportedFormats: z.array(outputFormatSchema).min(1).max(OUTPUT_FORMATS.length),
  schema: templateRulesSchema,
  content: z.string().regex(/\S/, 'Expected a Handlebars template'),
});

export const templateSchema = templateRegistrationSchema.extend({
  templateId: z.string(),
  version: z.string(),
  builtIn: z.boolean(),
  warnings: z.array(z.string()).describe('What is likely to go wrong when it is used.'),
});

export type Commit = Frozen<z.output<typeof commitSchema>>;
export type ProjectContext = Frozen<z.output<typeof projectContextSchema>>;
export type ProjectSummary = Frozen<z.output<typeof projectSchema>>;
export type TraceabilityLink = Frozen<z.output<typeof traceabilityLinkSchema>>;
export type GenerationOptions = Frozen<z.output<typeof generationOptionsSchema>>;
export type JobRequest = Frozen<z.output<typeof jobRequestSchema>>;
export type DocumentationJob = Frozen<z.output<typeof documentationJobSchema>>;
export type ArtifactView = Frozen<z.output<typeof artifactSchema>>;
export type ValidationRequest = Frozen<z.output<typeof validationRequestSchema>>;
export type ValidationResult = Frozen<z.output<typeof validationSchema>>;
export type TemplateRegistration = Frozen<z.output<typeof templateRegistrationSchema>>;
export type Template = Frozen<z.output<typeof templateSchema>>;
export type TemplateSummary = Omit<Template, 'content'>;
