import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { counted, type Json } from '#language';
import { Choice } from '../ui/field.js';
import { NamesInput } from '../ui/names-input.js';
import { RemoveButton } from '../ui/remove-button.js';
import { rolesOf } from '../workbench/vocabulary.js';
import { orNothing, type Edit, type FieldsProps } from './fields-props.js';
import { listIn, namesIn, stepsIn, textIn } from './written-rule.js';
import { getIn, type Path } from './yaml-edit.js';

const STEP_KEYS = ['roles', 'path', 'count'];
const COUNTS = ['1', '2', '3', '4', '5'];
const LIFETIMES: Readonly<Record<string, string>> = {
  '24h': '1 day',
  '3d': '3 days',
  '7d': '7 days',
  '14d': '14 days',
  '30d': '30 days',
};

export function ApproverFields({ rule, outline, edit }: FieldsProps): ReactNode {
  const steps = stepsIn(rule);
  const hasSteps = listIn(rule, 'approval', 'steps').length > 0;
  const pathOf = (index: number): Path => (hasSteps ? ['approval', 'steps', index] : ['approval']);
  const addStep = (): boolean => {
    if (hasSteps) return edit([pathOf(steps.length), {}]);
    const own = STEP_KEYS.flatMap((key): [string, Json][] => {
      const value = getIn(rule, 'approval', key);
      return value === undefined ? [] : [[key, value]];
    });
    return edit(
      [
        ['approval', 'steps'],
        [Object.fromEntries(own), {}],
      ],
      ...own.map(([key]): Edit => [['approval', key], undefined]),
    );
  };
  return (
    <>
      {steps.map((step, index) => (
        <div key={index} className="clause" role="group" aria-label={`Step ${index + 1}`}>
          <div>
            <NamesInput
              label={index === 0 ? 'Approved by the roles' : 'Then by the roles'}
              names={namesIn(step, 'roles')}
              options={rolesOf(outline)}
              onChange={(roles) => edit([[...pathOf(index), 'roles'], orNothing(roles)])}
            />
            <Choice
              label="How many"
              value={textIn(step, 'count') ?? '1'}
              options={COUNTS}
              nameOf={(count) => counted(Number(count), 'person', 'people')}
              onChange={(count = '1') => edit([[...pathOf(index), 'count'], count === '1' ? undefined : Number(count)])}
            />
            {getIn(step, 'path') && (
              <p className="quiet small">
                Or by whoever is related by {textIn(step, 'path', 'via')}, as the text says.
              </p>
            )}
          </div>
          {steps.length > 1 && (
            <RemoveButton what={`step ${index + 1}`} onClick={() => edit([pathOf(index), undefined])} />
          )}
        </div>
      ))}
      <div className="toolbar">
        <Choice
          label="A request stays open for"
          value={textIn(rule, 'approval', 'expires') ?? '7d'}
          options={Object.keys(LIFETIMES)}
          nameOf={(one) => LIFETIMES[one] ?? one}
          onChange={(one) => edit([['approval', 'expires'], one === '7d' ? undefined : one])}
        />
        <button type="button" className="button" onClick={addStep}>
          <Plus /> Add a later step
        </button>
      </div>
    </>
  );
}
