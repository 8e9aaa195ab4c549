import { use, useState, type ReactNode, type SubmitEvent } from 'react';
import { holds, routes, type ProposalRequest } from '#contracts';
import { counted } from '#language/constants';
import { api } from '../api/client.js';
import { useAction } from '../api/use-action.js';
import { useAnswer } from '../api/use-answer.js';
import { go } from '../navigation/address.js';
import { proposalLink } from '../navigation/links.js';
import { SignedIn } from '../session/principal.js';
import { Failure } from '../ui/failure.js';
import { Field } from '../ui/field.js';
import { Loaded } from '../ui/loaded.js';

/** What every route that changes the model is told. */
export interface ChangeQuery {
  readonly reason: string;
  readonly origin: 'console';
  readonly version: number;
}

interface Props {
  /** What the button says where no review is needed. */
  readonly label: string;
  /** The version on which the person saw the change. It is refused if the model has moved on. */
  readonly version: number;
  /** Why it cannot be made yet. */
  readonly obstacle?: string;
  readonly reason?: string;
  readonly onReason?: (reason: string) => void;
  /** Left out where only a proposal can make the change. */
  readonly publish?: (query: ChangeQuery) => Promise<unknown>;
  readonly proposal: Partial<Omit<ProposalRequest, 'reason'>>;
  readonly onProposed?: () => void;
  /** How an administrator makes it without the reviews that it needs. */
  readonly inEmergency?: (query: ChangeQuery) => Promise<unknown>;
}

/** The last step of every change to the model: its reason, and then either publishing or a proposal. */
export function ChangeForm(props: Props): ReactNode {
  const policy = useAnswer(routes.getReviewPolicy, {});
  return (
    <Loaded answer={policy}>{({ attributes }) => <Form {...props} reviews={attributes.requiredApprovals} />}</Loaded>
  );
}

function Form(props: Props & { reviews: number }): ReactNode {
  const { label, version, obstacle, publish, proposal, onProposed, onReason, inEmergency, reviews } = props;
  const [reason, setReason] = useState(props.reason ?? '');
  const [isEmergency, setEmergency] = useState(false);
  const { run, busy, error } = useAction();
  const mayBypass = holds(use(SignedIn), 'bylaw:admin') && reviews > 0 && inEmergency;
  const direct = reviews === 0 ? publish : isEmergency ? inEmergency : undefined;
  const propose = async ({ reason: why, ...query }: ChangeQuery): Promise<void> => {
    const { id } = await api.call(routes.createProposal, { query, body: { ...proposal, reason: why } });
    go(proposalLink(id));
    onProposed?.();
  };
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const act = event.nativeEvent.submitter?.dataset.proposes ? propose : (direct ?? propose);
    run(async () => {
      if (reason.trim() === '') throw new Error('Say why the rules change.');
      await act({ reason: reason.trim(), origin: 'console', version });
    });
  };
  const type = (text: string): void => {
    setReason(text);
    onReason?.(text);
  };
  const button = { 'aria-busy': busy, disabled: obstacle !== undefined };
  return (
    <form className="stack tight" onSubmit={submit}>
      <Field label="Reason" hint="kept with the version, for everyone to read">
        <textarea rows={2} required maxLength={2000} value={reason} onChange={({ target }) => type(target.value)} />
      </Field>
      {mayBypass && (
        <div className="checkboxes">
          <label>
            <input type="checkbox" checked={isEmergency} onChange={({ target }) => setEmergency(target.checked)} />
            This is an emergency: skip the review, and raise an alert
          </label>
        </div>
      )}
      <Failure error={error} />
      <div className="row">
        <button className="button primary" {...button}>
          {direct ? label : 'Send for review'}
        </button>
        {reviews === 0 && publish && (
          <button className="button" data-proposes {...button}>
            Send for review
          </button>
        )}
        <span className="quiet small">
          {obstacle ??
            (!direct &&
              `Nothing changes until ${counted(Math.max(reviews, 1), 'reviewer has', 'reviewers have')} approved it.`)}
        </span>
      </div>
    </form>
  );
}
