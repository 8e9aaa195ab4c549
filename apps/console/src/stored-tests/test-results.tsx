import { CircleCheck, CircleMinus, CircleX } from 'lucide-react';
import type { ReactNode } from 'react';
import { DECISION_OUTCOMES, type CaseResult, type TestRun } from '#contracts';
import type { Json } from '#language';
import { counted } from '#language/constants';
import { OutcomeBadge } from '../explanation/outcome.js';
import { Value } from '../ui/value.js';

export const hasFailed = ({ passed, skipped }: CaseResult): boolean => !passed && skipped === undefined;

export function summaryOf({ passed, failed, skipped }: TestRun): string {
  if (passed + failed + skipped === 0) return 'No tests are stored yet.';
  const parts = [
    failed > 0 && counted(failed, 'test fails', 'tests fail'),
    passed > 0 && counted(passed, 'test passes', 'tests pass'),
    skipped > 0 && counted(skipped, 'is skipped', 'are skipped'),
  ];
  return `${parts.filter(Boolean).join(', ')}.`;
}

/** The totals, and the cases that need a look. */
export function TestResults({ run }: { run: TestRun }): ReactNode {
  return (
    <>
      <p role="status">{summaryOf(run)}</p>
      <Cases cases={run.cases.filter(hasFailed)} />
    </>
  );
}

export function Cases({ cases }: { cases: readonly CaseResult[] }): ReactNode {
  if (cases.length === 0) return null;
  return (
    <ul className="cases">
      {cases.map((result, index) => (
        <li key={index}>
          <Mark result={result} />
          <div>
            <p>{result.name}</p>
            {result.skipped && <p className="quiet small">{result.skipped}</p>}
            {result.differences.map(({ path, expected, actual }) => (
              <div key={path} className="small">
                Expected {path} <Side value={expected} />, but got <Side value={actual} />
              </div>
            ))}
            {result.findings?.map(({ rule, message }, at) => (
              <p key={at} className="quiet small">
                {rule}: {message}
              </p>
            ))}
          </div>
        </li>
      ))}
    </ul>
  );
}

function Mark({ result }: { result: CaseResult }): ReactNode {
  if (hasFailed(result)) return <CircleX className="tone-block" role="img" aria-label="Fails" />;
  if (result.skipped) return <CircleMinus className="tone-plain" role="img" aria-label="Skipped" />;
  return <CircleCheck className="tone-allow" role="img" aria-label="Passes" />;
}

function Side({ value }: { value: Json | undefined }): ReactNode {
  const outcome = DECISION_OUTCOMES.find((one) => one === value);
  return outcome ? (
    <OutcomeBadge outcome={outcome} />
  ) : (
    <strong>
      <Value value={value} exact />
    </strong>
  );
}
