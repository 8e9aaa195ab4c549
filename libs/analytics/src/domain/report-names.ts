import { notFound, reportNameSchema, reportRows, REPORTS, type ReportName } from '#contracts';
import { didYouMean } from '#language';

const wordsOf = (text: string): string[] =>
  (
    text
      .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  ).map((word) => word.replace(/s$/, ''));

/** By its name, or by words of its name and title that fit no other: `overrides`, `friction_by_form`. */
export function reportCalled(name: string): ReportName {
  const names = reportNameSchema.options;
  const words = wordsOf(name);
  const [only, another] = names.filter((known) => {
    const own = wordsOf(`${known} ${REPORTS[known].title}`);
    return words.every((word) => own.includes(word));
  });
  if (only !== undefined && another === undefined) return only;
  throw notFound('report', name, didYouMean(name, names) ?? `There are: ${names.join(', ')}.`);
}

export function columnsOf(report: ReportName): string[] {
  return Object.keys(reportRows[report].shape).filter((column) => column !== 'log');
}
