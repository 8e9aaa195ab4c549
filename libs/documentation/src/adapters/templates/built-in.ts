import { readdirSync, readFileSync } from 'node:fs';
import { DOCUMENT_TYPES, OUTPUT_FORMATS, type DocumentType } from '#contracts';
import { builtInTemplateId, type Template } from '../../domain/template.js';

const BUILT_IN: Record<DocumentType, { description: string; requiredSections: string[] }> = {
  README: {
    description: 'What the project is, how to install and run it, and what it is built with.',
    requiredSections: ['Overview', 'Traceability'],
  },
  API_REFERENCE: {
    description: "The operations and schemas of the project's OpenAPI files, and the entities of the model.",
    requiredSections: ['Overview', 'Traceability'],
  },
  ARCHITECTURE: {
    description: 'Components, entities, workflows, every rule in plain language, decisions, and where each comes from.',
    requiredSections: ['Overview', 'Traceability'],
  },
  CHANGELOG: {
    description: 'Commits by release, and changes of the model by version.',
    requiredSections: ['Overview', 'Traceability'],
  },
};

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), 'utf8');

let templates: readonly Template[] | undefined;

export function builtInTemplates(): readonly Template[] {
  return (templates ??= DOCUMENT_TYPES.map((type) => {
    const { description, requiredSections } = BUILT_IN[type];
    const templateId = builtInTemplateId(type);
    return {
      ...{ templateId, name: templateId, description, version: '1.0.0', builtIn: true, warnings: [] },
      supportedTypes: [type],
      supportedFormats: OUTPUT_FORMATS,
      schema: { requiredSections },
      content: read(`documents/${type}.hbs`),
    };
  }));
}

/** Any template may use these, by the name of the file. */
export function builtInPartials(): Map<string, string> {
  const files = readdirSync(new URL('partials', import.meta.url)).sort();
  return new Map(files.map((file) => [file.replace('.hbs', ''), read(`partials/${file}`)]));
}
