import { pathOf, routes, type ApprovalView, type DecisionAnswer, type Resource } from '#contracts';

/** A decision that is not in the log has no address of its own. */
export function decisionResource<Attributes extends DecisionAnswer>(
  { id, attributes }: Resource<Attributes>,
  logged = true,
): Resource<Attributes> {
  const { approvalId } = attributes;
  const links = {
    ...(logged && { self: `${routes.listDecisions.path}/${id}` }),
    ...(approvalId !== undefined && { approval: pathOf(routes.getApproval, { id: approvalId }) }),
  };
  return { id, attributes, links };
}

export function approvalResource({ id, attributes }: Resource<ApprovalView>): Resource<ApprovalView> {
  const links = {
    self: pathOf(routes.getApproval, { id }),
    votes: pathOf(routes.castVote, { id }),
    withdrawals: pathOf(routes.withdrawApproval, { id }),
    decision: pathOf(routes.getDecision, { id: attributes.decisionId }),
  };
  return { id, attributes, links };
}
