import type { ReactNode } from 'react';
import { DECISION_OUTCOMES, type TestChange } from '#contracts';
import { OutcomeBadge } from '../explanation/outcome.js';
import { BeforeAndAfter, ChangeHeading } from '../model/differences.js';
import { listIn, textIn } from '../rule-form/written-rule.js';
import { readDocuments } from '../rule-form/yaml-edit.js';
import { titleOfFile } from './title.js';

export function TestChanges({ changes }: { changes: readonly TestChange[] }): ReactNode {
  return changes.map(({ path, change, before, after }) => (
    <section key={path} className="differences">
      <ChangeHeading name={titleOfFile(path)} type="Test" change={change} />
      <div>
        {change !== 'changed' && <Expectations text={after ?? before ?? ''} />}
        <details className="more" open={change === 'changed'}>
          <summary>Every detail</summary>
          <BeforeAndAfter before={before ?? undefined} after={after ?? undefined} />
        </details>
      </div>
    </section>
  ));
}

function Expectations({ text }: { text: string }): ReactNode {
  return listIn(readDocuments(text), 0, 'cases').map((one, index) => {
    const outcome = DECISION_OUTCOMES.find((name) => name === textIn(one, 'expect', 'outcome'));
    return (
      <p key={index}>
        {textIn(one, 'name')} {outcome && <OutcomeBadge outcome={outcome} />}
      </p>
    );
  });
}
