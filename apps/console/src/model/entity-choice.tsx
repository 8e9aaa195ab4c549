import type { ReactNode } from 'react';
import { LIMITS, routes } from '#contracts';
import { useAnswer } from '../api/use-answer.js';
import { Choice } from '../ui/field.js';

export function EntityChoice(props: { value: string | null; onChange: (entity?: string) => void }): ReactNode {
  const { data } = useAnswer(routes.listConcepts, { query: { 'filter[type]': 'Entity', limit: LIMITS.pageSize } });
  const names = data?.items.map(({ attributes }) => attributes.name) ?? [];
  return <Choice label="Entity" none="All entities" options={names} {...props} />;
}
