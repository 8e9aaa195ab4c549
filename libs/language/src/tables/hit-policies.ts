// prettier-ignore
export const HIT_POLICIES = [
  'unique', 'any', 'first', 'priority', 'rule_order', 'output_order', 'collect', 'sum', 'min', 'max', 'count',
] as const;
export type HitPolicy = (typeof HIT_POLICIES)[number];

export const HIT_POLICY_MEANINGS: Readonly<Record<HitPolicy, string>> = {
  unique: 'Only one row may match.',
  any: 'Several rows may match, if they give the same result.',
  first: 'The first row that matches wins.',
  priority: 'Of the rows that match, the one whose output has the highest priority wins.',
  rule_order: 'The result lists all rows that match, in their order.',
  output_order: 'The result lists all rows that match, by the priority of their outputs.',
  collect: 'The result lists all rows that match.',
  sum: 'The outputs of all rows that match are added up.',
  min: 'The least output of the rows that match wins.',
  max: 'The greatest output of the rows that match wins.',
  count: 'The result is the number of rows that match.',
};
