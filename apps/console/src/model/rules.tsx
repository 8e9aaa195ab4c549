import { ListChecks } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Outline } from '#contracts';
import { useAddress } from '../navigation/address.js';
import { Empty } from '../ui/empty.js';
import { Notice } from '../ui/notice.js';
import { Rule, type Clauses } from './rule.js';

export function Rules({ outline: { name, rules, inShadow } }: { outline: Outline }): ReactNode {
  const asked = useAddress().query.get('rule');
  if (rules.length === 0) {
    return (
      <Empty icon={ListChecks} title="No rules yet">
        Any change with values of the right types is allowed.
      </Empty>
    );
  }
  const byId = new Map<string, Clauses>();
  for (const rule of rules) {
    const earlier = byId.get(rule.id);
    byId.set(rule.id, earlier ? [...earlier, rule] : [rule]);
  }
  const written = [...byId.values()].filter(([{ origin }]) => origin === 'written');
  const builtIn = [...byId.values()].filter(([{ origin }]) => origin !== 'written');
  const opened = asked ?? written[0]?.[0].id;
  const group = (title: string, its: readonly Clauses[]): ReactNode =>
    its.length > 0 && (
      <section className="stack tight">
        <h2>{title}</h2>
        <div className="rules">
          {its.map((clauses) => (
            <Rule key={clauses[0].id} concept={name} clauses={clauses} opened={clauses[0].id === opened} />
          ))}
        </div>
      </section>
    );
  return (
    <div key={opened} className="stack">
      {inShadow && <Notice tone="warn">All of {name} is in shadow: findings are recorded, and stop nothing.</Notice>}
      {group('Written rules', written)}
      {group('From fields, the workflow and access lists', builtIn)}
    </div>
  );
}
