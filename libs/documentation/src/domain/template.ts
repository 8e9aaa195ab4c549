import { invalid, type JobRequest, type TemplateSummary } from '#contracts';
import { headingKey } from './text.js';

export interface Template extends TemplateSummary {
  readonly content: string;
}

export const builtInTemplateId = (type: JobRequest['type']): string =>
  `builtin-${type.toLowerCase().replace('_', '-')}`;

/** Templates are Markdown, which serves every format. One that is for HTML alone may be HTML itself. */
export function isHtmlTemplate({ content, supportedFormats }: Pick<Template, 'content' | 'supportedFormats'>): boolean {
  return supportedFormats.every((format) => format === 'HTML') && /^\s*<[!a-z]/i.test(content);
}

/** Refuses at once what could only fail, or be ignored, later. */
export function requireFit(template: Template, { type, format, options }: JobRequest): void {
  const { name, supportedTypes, supportedFormats } = template;
  if (!supportedTypes.includes(type)) {
    throw invalid('type', 'UNSUPPORTED', `The template "${name}" makes ${supportedTypes.join(', ')}, not ${type}.`);
  }
  if (!supportedFormats.includes(format)) {
    const message = `The template "${name}" makes ${supportedFormats.join(', ')}, not ${format}.`;
    throw invalid('format', 'UNSUPPORTED', message);
  }
  if (options.sections && isHtmlTemplate(template)) {
    throw invalid(
      'options.sections',
      'UNSUPPORTED',
      `The template "${name}" is HTML, which has no sections to choose.`,
    );
  }
  const sections = [...template.content.matchAll(/^## (.+)$/gm)].map(([, heading = '']) => heading.trim());
  // Which sections such a template has is known only once it has run.
  if (sections.some((heading) => heading.includes('{{'))) return;
  const known = new Set([...sections, ...template.schema.requiredSections].map(headingKey));
  const unknown = options.sections?.find((section) => !known.has(headingKey(section)));
  if (unknown !== undefined) {
    const message = `The template "${name}" has no section "${unknown}". Choose from: ${sections.join(', ')}.`;
    throw invalid('options.sections', 'UNKNOWN_SECTION', message);
  }
}
