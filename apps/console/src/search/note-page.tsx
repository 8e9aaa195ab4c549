import type { ReactNode } from 'react';
import { routes } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { Page } from '../shell/page.js';
import { Card } from '../ui/card.js';
import { Facts } from '../ui/facts.js';
import { instant } from '../ui/format.js';
import { Loaded } from '../ui/loaded.js';
import { htmlOf } from '../ui/markdown.js';

export default function NotePage({ id }: { id: string }): ReactNode {
  const answer = useAnswer(routes.getNote, { params: { id } });
  return (
    <Page title={answer.data?.attributes.title ?? 'Guidance'} back={{ title: 'Search', href: '#/search' }}>
      <Loaded answer={answer}>
        {({ attributes: { text, rules, unknownRules, source, updatedBy, updatedAt } }) => (
          <div className="columns">
            <article className="card prose" dangerouslySetInnerHTML={{ __html: htmlOf(text) }} />
            <Card title="About this note">
              <Facts
                items={[
                  ['Pinned to', rules.join(', ')],
                  ['Not in the model', unknownRules.join(', ')],
                  ['Source', source],
                  ['Written by', updatedBy],
                  ['Changed', instant(updatedAt)],
                ]}
              />
            </Card>
          </div>
        )}
      </Loaded>
    </Page>
  );
}
