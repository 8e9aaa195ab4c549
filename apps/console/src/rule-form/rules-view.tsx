import { ChevronLeft, Plus, Trash2, Undo2 } from 'lucide-react';
import { useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { routes } from '#contracts';
import { OUTCOMES, type Json } from '#language';
import { useAnswer } from '../api/use-answer.js';
import { Effect } from '../explanation/outcome.js';
import { Failure } from '../ui/failure.js';
import { Loading } from '../ui/loaded.js';
import type { FormProps } from '../workbench/form-props.js';
import { namesOf, valueNamesIn } from '../workbench/vocabulary.js';
import { GAP } from './condition.js';
import type { Edit } from './fields-props.js';
import { RuleForm } from './rule-form.js';
import { ruleInWords } from './rule-in-words.js';
import { useTextEdits } from './use-text-edits.js';
import { keywordIn, ruleListsIn, textIn, type RuleList } from './written-rule.js';

/** By position, since a rule can be renamed. */
interface Place {
  readonly list: number;
  readonly index: number;
}

/** The written rules of a draft: all of them in words, or one in a form. */
export function RulesView({ documents, outlines, rule: asked, ...text }: FormProps): ReactNode {
  const lists = ruleListsIn(documents);
  const [place, setPlace] = useState(() => placeOf(lists, asked));
  const { edit, undo, error } = useTextEdits(text);
  const list = place && lists[place.list];
  const rule = place && list?.rules[place.index];

  const top = useRef<HTMLDivElement>(null);
  const shown = useRef(place);
  useLayoutEffect(() => {
    if (shown.current === place) return;
    shown.current = place;
    top.current?.scrollTo(0, 0);
    top.current?.focus({ preventScroll: true });
  }, [place]);

  const add = (to: RuleList, position: number): void => {
    if (edit([[...to.path, to.rules.length], newRule(to)])) setPlace({ list: position, index: to.rules.length });
  };
  const undoButton = (
    <button className="button" disabled={!undo} onClick={undo}>
      <Undo2 /> Undo
    </button>
  );
  return (
    <div ref={top} className="form-view stack" role="group" aria-label="Rules" tabIndex={-1}>
      {place && list && rule !== undefined ? (
        <>
          <div className="spread">
            <button className="button" onClick={() => setPlace(undefined)}>
              <ChevronLeft /> All rules
            </button>
            {undoButton}
          </div>
          <Failure error={error} />
          <OneRule
            {...{ documents, outlines, rule }}
            entity={list.entity}
            edit={(...edits) =>
              edit(...edits.map(([path, value]): Edit => [[...list.path, place.index, ...path], value]))
            }
          />
          <div>
            <button
              className="button"
              onClick={() => edit([[...list.path, place.index], undefined]) && setPlace(undefined)}
            >
              <Trash2 /> Remove this rule
            </button>
          </div>
        </>
      ) : (
        <>
          <Failure error={error} />
          {lists.map((one, position) => (
            <section key={position} className="stack tight">
              <div className="spread">
                <h3>Rules of {one.entity}</h3>
                <div className="row">
                  {undo && position === 0 && undoButton}
                  <button className="button primary" onClick={() => add(one, position)}>
                    <Plus /> Add a rule
                  </button>
                </div>
              </div>
              <Summaries list={one} onChoose={(index) => setPlace({ list: position, index })} />
            </section>
          ))}
          <p className="quiet small">Fields, their controls and the workflow are changed in the text.</p>
        </>
      )}
    </div>
  );
}

function placeOf(lists: readonly RuleList[], id: string | null): Place | undefined {
  const places = lists.map(({ rules }, list) => ({
    list,
    index: rules.findIndex((rule) => textIn(rule, 'id') === id),
  }));
  return places.find(({ index }) => index >= 0);
}

function newRule({ entity, rules }: RuleList): Json {
  const taken = new Set(rules.map((rule) => textIn(rule, 'id')));
  let number = rules.length + 1;
  while (taken.has(`${entity}-rule-${number}`)) number++;
  return { id: `${entity}-rule-${number}`, scope: 'action', trigger: 'before_commit', when: GAP, outcome: 'block' };
}

function Summaries({
  list: { entity, rules },
  onChoose,
}: {
  list: RuleList;
  onChoose: (index: number) => void;
}): ReactNode {
  if (rules.length === 0) return <p className="nothing">No written rules yet.</p>;
  return (
    <ul className="rule-list">
      {rules.map((rule, index) => {
        const outcome = OUTCOMES.find((one) => one === keywordIn(rule, 'outcome'));
        return (
          <li key={index}>
            <div className="row">
              <button className="link row-link" onClick={() => onChoose(index)}>
                {textIn(rule, 'id') || 'Without a name'}
              </button>
              {outcome && <Effect outcome={outcome} idle={(keywordIn(rule, 'mode') ?? 'enforce') !== 'enforce'} />}
            </div>
            <p className="quiet small">{ruleInWords(rule, entity)}</p>
          </li>
        );
      })}
    </ul>
  );
}

interface OneRuleProps extends Pick<FormProps, 'documents' | 'outlines'> {
  readonly entity: string;
  readonly rule: Json;
  readonly edit: (...edits: Edit[]) => boolean;
}

function OneRule({ documents, outlines, entity, rule, edit }: OneRuleProps): ReactNode {
  const ofDraft = outlines.find(({ name }) => name === entity);
  // A draft that was reloaded with an error has no outline, so the published one stands in.
  const published = useAnswer(routes.getOutline, ofDraft ? null : { params: { name: entity } });
  if (!ofDraft && published.isLoading) return <Loading />;
  const outline = ofDraft ??
    published.data?.attributes ?? { name: entity, fields: [], facts: [], actions: [], forms: [], rules: [] };
  return (
    <RuleForm rule={rule} outline={outline} names={namesOf(outline, valueNamesIn(documents, entity))} edit={edit} />
  );
}
