import { ArrowRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { routes, type Recommendation } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { decisionsLink, workbenchLink } from '../navigation/links.js';
import { Card } from '../ui/card.js';
import { Loaded } from '../ui/loaded.js';

const FIRST_FEW = 3;

export function Recommendations({ entity }: { entity?: string }): ReactNode {
  const answer = useAnswer(routes.listRecommendations, { query: { 'filter[entity]': entity, limit: 100 } });
  const [showsAll, setShowsAll] = useState(false);
  const total = answer.data?.items.length ?? 0;
  const toggle = total > FIRST_FEW && (
    <button className="link small" aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
      {showsAll ? 'Show fewer' : `Show all ${total}`}
    </button>
  );
  return (
    <Card title="Recommendations" hint="From the decisions since each rule last changed." aside={toggle}>
      <Loaded answer={answer}>
        {({ items }) =>
          items.length === 0 ? (
            <p className="nothing">Nothing to recommend. Advice comes once a rule has enough decisions behind it.</p>
          ) : (
            <ul className="advice">
              {items.slice(0, showsAll ? undefined : FIRST_FEW).map(({ id, attributes }) => (
                <Item key={id} advice={attributes} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}

function Item({ advice: { kind, entity, rule, summary, reason, log } }: { advice: Recommendation }): ReactNode {
  return (
    <li>
      <h3>{summary}</h3>
      <p className="quiet small">{reason}</p>
      <div className="spread">
        <a className="button" href={workbenchLink(entity, { rule, advice: kind })}>
          Open the draft <ArrowRight />
        </a>
        <a className="small" href={decisionsLink(log)}>
          Evidence
        </a>
      </div>
    </li>
  );
}
