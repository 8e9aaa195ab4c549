import type { ComponentType } from 'react';
import type { Json } from '#language';
import { RulesView } from '../rule-form/rules-view.js';
import { ruleListsIn } from '../rule-form/written-rule.js';
import { TableForm } from '../tables/table-form.js';
import { tablesAmong } from '../tables/written-table.js';
import type { FormProps } from './form-props.js';

export interface Form {
  /** In the address, and in lower case. */
  readonly name: string;
  readonly title: string;
  readonly suits: (documents: readonly Json[]) => boolean;
  readonly View: ComponentType<FormProps>;
}

/** The ways to edit a draft without YAML. Each that suits the draft is a tab beside its text. */
export const FORMS: readonly Form[] = [
  { name: 'rules', title: 'Rules', suits: (documents) => ruleListsIn(documents).length > 0, View: RulesView },
  { name: 'table', title: 'Table', suits: (documents) => tablesAmong(documents).length > 0, View: TableForm },
];
