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
  'Add an ADR, a PRD or an SDS to the project, such as docs/adr/0001-use-postgresql.md or docs/PRD-001-booking.md.';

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
  readonly linkCount: number;
  readonly dangling: ArtifactView['danglingReferences'];
  readonly freshnessFault?: string | undefined;
}

type Issue = ValidationResult['issues']['freshness'][number];

export function validationResultOf({
  conformanceFaults,
  linkCount,
  dangling,
  freshnessFault,
}: Findings): ValidationResult {
  const issues = (policy: string, severity: Issue['severity'], messages: readonly string[]): Issue[] =>
    messages.map((message) => ({ severity, policy, message }));
  const unlinked = linkCount === 0 ? [`The document refers to no source. ${HOW_TO_ADD_A_SOURCE}`] : [];
  const loose = dangling.map(({ reference, from }) => `${from} refers to ${reference}, which is not in the project.`);
  const grouped = {
    conformance: issues(POLICY.conformance, 'error', conformanceFaults),
    traceability: [...issues(POLICY.traceability, 'error', unlinked), ...issues(POLICY.traceability, 'warning', loose)],
    freshness: issues(POLICY.freshness, 'error', freshnessFault === undefined ? [] : [freshnessFault]),
  };
  const severities = new Set(Object.values(grouped).flatMap((group) => group.map(({ severity }) => severity)));
  const status = severities.has('error') ? 'invalid' : severities.has('warning') ? 'warning' : 'valid';
  return { status, issues: grouped };
}
