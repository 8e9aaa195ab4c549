import { invalid, type JobRequest, type Template } from '#contracts';
import { headingKey, unique } from './text.js';

export const builtInTemplateId = (type: JobRequest['type']): string =>
  `builtin-${type.toLowerCase().replace('_', '-')}`;

/** Templates are Markdown, which serves every format. One that is for HTML alone may be HTML itself. */
export function isHtmlTemplate({ content, supportedFormats }: Pick<Template, 'content' | 'supportedFormats'>): boolean {
  return supportedFormats.every((format) => format === 'HTML') && /^\s*<[!a-z]/i.test(content);
}

/** Refuses at once what could only fail, or be ignored, later. Gives the options as this template spells them. */
export function checkedOptions(template: Template, { type, format, options }: JobRequest): JobRequest['options'] {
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
  return options.sections ? { ...options, sections: sectionsMeant(template, options.sections) } : options;
}

const OPTIONAL_REMARK = /\{\{#if [\w.]+\}\} \([^()]*\)\{\{\/if\}\}/;

/** The start of a heading is enough, where only one begins so: `install` is Installation. */
function sectionsMeant({ name, content, schema }: Template, wanted: readonly string[]): readonly string[] {
  const sections = [...content.matchAll(/^## (.+)$/gm)].map(([, heading = '']) =>
    heading.replace(OPTIONAL_REMARK, '').trim(),
  );
  // Which sections such a template has is known only once it has run.
  if (sections.some((heading) => heading.includes('{{'))) return wanted;
  const known = unique([...sections, ...schema.requiredSections].map(headingKey));
  return wanted.map((section) => {
    if (known.includes(headingKey(section))) return section;
    const [only, another] = known.filter((heading) => heading.startsWith(headingKey(section)));
    if (only !== undefined && another === undefined) return only;
    const message = `The template "${name}" has no section "${section}". Choose from: ${sections.join(', ')}.`;
    throw invalid('options.sections', 'UNKNOWN_SECTION', message);
  });
}
