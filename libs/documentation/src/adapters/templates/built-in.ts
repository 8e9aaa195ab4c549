import { readdirSync, readFileSync } from 'node:fs';
import { DOCUMENT_TYPES, OUTPUT_FORMATS, type DocumentType, type Template } from '#contracts';
import { builtInTemplateId } from '../../domain/template.js';

const DESCRIPTIONS: Record<DocumentType, string> = {
  README: 'What the project is, how to install and run it, and what it is built with.',
  API_REFERENCE: "The operations and schemas of the project's OpenAPI files, and the entities of the model.",
  ARCHITECTURE: 'Components, entities, workflows, every rule in plain language, decisions, and where each comes from.',
  CHANGELOG: 'Commits by release, and changes of the model by version.',
};

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), 'utf8');

let templates: readonly Template[] | undefined;

export function builtInTemplates(): readonly Template[] {
  return (templates ??= DOCUMENT_TYPES.map((type) => {
    const templateId = builtInTemplateId(type);
    return {
      ...{ templateId, name: templateId, version: '1.0.0', builtIn: true, warnings: [] },
      description: DESCRIPTIONS[type],
      supportedTypes: [type],
      supportedFormats: OUTPUT_FORMATS,
      schema: { requiredSections: ['Overview', 'Traceability'] },
      content: read(`documents/${type}.hbs`),
    };
  }));
}

/** Any template may use these, by the name of the file. */
export function builtInPartials(): Map<string, string> {
  const files = readdirSync(new URL('partials', import.meta.url)).sort();
  return new Map(files.map((file) => [file.replace('.hbs', ''), read(`partials/${file}`)]));
}
