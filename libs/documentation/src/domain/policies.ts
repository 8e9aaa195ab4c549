import { Refusal, type ArtifactView, type TemplateSummary, type ValidationResult } from '#contracts';
import { headingKey } from './text.js';

const POLICY = {
  freshness: 'POL-DOC-001',
  conformance: 'POL-DOC-002',
  traceability: 'POL-DOC-003',
} as const;

/** Why a document cannot be made from this input. Trying again would end the same way. */
export class GenerationFailure extends Error {
  override readonly name = 'GenerationFailure';

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export function violation(policy: keyof typeof POLICY, message: string): GenerationFailure {
  return new GenerationFailure(POLICY[policy], `${POLICY[policy]}: ${message}`);
}

export type TemplateRules = TemplateSummary['schema'];

/** What validation needs to know of a document, in any format. */
export interface Outline {
  readonly headings: readonly string[];
  readonly text: string;
}

/** A heading, which has a level, or a piece of what stands under one. */
export interface Part {
  readonly text: string;
  readonly level?: number;
}

/** The required sections that are there, but hold nothing except headings. */
export function emptySections(parts: readonly Part[], { requiredSections }: TemplateRules): string[] {
  const [present, filled] = [new Set<string>(), new Set<string>()];
  let open: Required<Part>[] = [];
  for (const { text, level } of parts) {
    if (level !== undefined) {
      open = [...open.filter((heading) => heading.level < level), { text: headingKey(text), level }];
      present.add(headingKey(text));
    } else if (text.trim() !== '') for (const heading of open) filled.add(heading.text);
  }
  return requiredSections.filter((section) => present.has(headingKey(section)) && !filled.has(headingKey(section)));
}

export function conformanceFaults({ headings, text }: Outline, rules: TemplateRules): string[] {
  const present = new Set(headings.map(headingKey));
  return [
    ...rules.requiredSections
      .filter((section) => !present.has(headingKey(section)))
      .map((section) => `The required section "${section}" is missing.`),
    ...(rules.forbiddenText ?? [])
      .filter((phrase) => text.includes(phrase))
      .map((phrase) => `The forbidden text "${phrase}" appears.`),
  ];
}

export const HOW_TO_ADD_A_SOURCE =
  'Run "bylaw docs init" to write a first ADR, or add an ADR, a PRD or an SDS yourself, such as docs/adr/0001-use-postgresql.md or docs/PRD-001-booking.md.';

export const staleBefore = (now: Date, maxAgeSeconds: number): Date => new Date(now.getTime() - maxAgeSeconds * 1000);

export function freshnessFault(generatedAt: string, now: Date, maxAgeSeconds: number): string | undefined {
  if (new Date(generatedAt) >= staleBefore(now, maxAgeSeconds)) return undefined;
  const limit = maxAgeSeconds % 3600 === 0 ? `${maxAgeSeconds / 3600} h` : `${maxAgeSeconds} s`;
  return `The document was generated at ${generatedAt}, more than ${limit} ago. Refresh it with POST /api/v1/documentation-refreshes.`;
}

export function requireFresh(generatedAt: string, now: Date, maxAgeSeconds: number): void {
  const message = freshnessFault(generatedAt, now, maxAgeSeconds);
  if (message === undefined) return;
  throw new Refusal('CONFLICT', `${POLICY.freshness}: ${message}`, { details: [{ code: POLICY.freshness, message }] });
}

export interface Findings {
  readonly conformanceFaults: readonly string[];
  readonly emptySections: readonly string[];
  readonly linkCount: number;
  /** The ids that it cites, where there is no project to look them up in. */
  readonly unchecked: readonly string[];
  readonly dangling: ArtifactView['danglingReferences'];
  readonly freshnessFault?: string | undefined;
}

type Issue = ValidationResult['issues']['freshness'][number];

export function validationResultOf(findings: Findings): ValidationResult {
  const { conformanceFaults, emptySections, linkCount, unchecked, dangling, freshnessFault } = findings;
  const issues = (policy: string, severity: Issue['severity'], messages: readonly string[]): Issue[] =>
    messages.map((message) => ({ severity, policy, message }));
  const unlinked = linkCount === 0 ? [`The document refers to no source. ${HOW_TO_ADD_A_SOURCE}`] : [];
  const loose = dangling.map(({ reference, from }) => `${from} refers to ${reference}, which is not in the project.`);
  if (unchecked.length > 0) {
    loose.push(`The document cites ${unchecked.join(', ')}, which could not be checked. Send its project too.`);
  }
  const empty = emptySections.map((section) => `The required section "${section}" is empty.`);
  const grouped = {
    conformance: [
      ...issues(POLICY.conformance, 'error', conformanceFaults),
      ...issues(POLICY.conformance, 'warning', empty),
    ],
    traceability: [...issues(POLICY.traceability, 'error', unlinked), ...issues(POLICY.traceability, 'warning', loose)],
    freshness: issues(POLICY.freshness, 'error', freshnessFault === undefined ? [] : [freshnessFault]),
  };
  const severities = new Set(Object.values(grouped).flatMap((group) => group.map(({ severity }) => severity)));
  const status = severities.has('error') ? 'invalid' : severities.has('warning') ? 'warning' : 'valid';
  return { status, issues: grouped };
}
