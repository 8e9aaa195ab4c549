import { isJsonArray, isJsonObject, type Json } from '#language';
import { getIn, type Path } from './yaml-edit.js';

/** The place in a draft where an entity's written rules stand, or would. */
export interface RuleList {
  readonly entity: string;
  readonly path: Path;
  readonly rules: readonly Json[];
}

export function textIn(parent: Json | undefined, ...path: Path): string | undefined {
  const value = getIn(parent, ...path);
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}

/** The words of the format may be written in any case. */
export const keywordIn = (rule: Json, key: string): string | undefined => textIn(rule, key)?.toLowerCase();

/** One name stands for the list of it. */
export function namesIn(parent: Json | undefined, ...path: Path): string[] {
  const value = getIn(parent, ...path);
  return (isJsonArray(value) ? value : [value]).flatMap((item) => textIn(item) ?? []);
}

export function listIn(parent: Json | undefined, ...path: Path): readonly Json[] {
  const value = getIn(parent, ...path);
  return isJsonArray(value) ? value : [];
}

/** A file holds documents, or lists of them. */
function documentsIn(file: readonly Json[]): { document: Json; path: Path }[] {
  return file.flatMap((top, index) =>
    isJsonArray(top) ? top.map((document, at) => ({ document, path: [index, at] })) : { document: top, path: [index] },
  );
}

export function ruleListsIn(file: readonly Json[]): RuleList[] {
  const documents = documentsIn(file);
  const governed = documents.map(({ document }) => textIn(document, 'governs'));
  return documents.flatMap(({ document, path }) => {
    const [own, governs] = [textIn(document, 'entity'), textIn(document, 'governs')];
    const hasSection = getIn(document, 'governance') !== undefined;
    const entity = governs ?? (hasSection || !governed.includes(own) ? own : undefined);
    if (entity === undefined) return [];
    const inside = governs !== undefined && !hasSection ? ['rules'] : ['governance', 'rules'];
    return { entity, path: [...path, ...inside], rules: listIn(document, ...inside) };
  });
}

export const CONDITION_KEYS = ['when', 'require', 'condition', 'evidence', 'separation_of_duties'] as const;
export type ConditionKey = (typeof CONDITION_KEYS)[number];
export type ConditionKind = Exclude<ConditionKey, 'condition'>;

/** The key that holds a rule's condition, and what that key means there. */
export function conditionIn(rule: Json): { key: ConditionKey; kind: ConditionKind } | undefined {
  const key = CONDITION_KEYS.find((one) => getIn(rule, one) !== undefined);
  if (key !== 'condition') return key && { key, kind: key };
  return { key, kind: keywordIn(rule, 'scope') === 'transition' ? 'require' : 'when' };
}

/** An approval without `steps` is its own only step. */
export function stepsIn(rule: Json): readonly Json[] {
  const steps = listIn(rule, 'approval', 'steps');
  const approval = getIn(rule, 'approval');
  return steps.length > 0 ? steps : [isJsonObject(approval) ? approval : {}];
}
