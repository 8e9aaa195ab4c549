import { Spellings } from '../accents.js';
import { lookalikeFault } from '../checking/lookalikes.js';
import type { Diagnostic } from '../diagnostic.js';
import { NO_FACTS } from '../expression/facts.js';
import { placesReadBy, verdictOf } from '../expression/index.js';
import { asksForPaths } from '../relationships/index.js';
import { isJsonObject, ownValue } from '../json.js';
import { COLLECTIONS } from '../lowering/policy.js';
import type { EntityProgram } from '../program/program.js';
import { REQUEST } from '../reading/document.js';
import { touchesSecret, type Secret } from '../secrets/conceal.js';
import { secretsOfWorld } from '../secrets/instances.js';
import type { Concept, Concepts } from './concept.js';
import { rulesOf } from './definition.js';
import { diffValues } from './diff.js';
import type { Model } from './model.js';
import type { Proposal } from './proposal.js';

/** Checks that look across concepts, or at the model before and after. */

export function checkRuleIds(model: Model, proposals: readonly Proposal[], remove: readonly string[]): Diagnostic[] {
  const replaced = new Set([...remove, ...proposals.map(({ concept }) => concept.name)]);
  const owners = new Map<string, { name: string; isStored: boolean }>();
  return proposals.flatMap(({ concept, draftAt, position }) =>
    rulesOf(concept).flatMap(({ id }, index): Diagnostic[] => {
      const path = concept.type === 'Policy' ? [] : ['governance', 'rules', index, 'id'];
      const draft = draftAt(path);
      const stored = model.ruleOwner(id);
      const owner = stored === undefined || replaced.has(stored) ? owners.get(id) : { name: stored, isStored: true };
      if (!owner) {
        owners.set(id, { name: concept.name, isStored: !draft });
        return [];
      }
      const code = owner.isStored || !draft ? 'RULE_ID_TAKEN' : 'DUPLICATE_ID';
      const message = `The rule id "${id}" is already used in "${owner.name}".`;
      return [{ severity: 'error', code, message, ...(draft?.locate(path) ?? position) }];
    }),
  );
}

/** Beside its lookalike, a concept would not replace it, and callers would still be judged by the old one. */
export function checkConceptNames(kept: Concepts, proposals: readonly Proposal[]): Diagnostic[] {
  const taken = new Spellings(kept.keys());
  return proposals.flatMap(({ concept: { name }, position }) => {
    const other = taken.mistakenFor(name);
    taken.add(name);
    return other === undefined ? [] : [{ ...lookalikeFault(name, other), ...position }];
  });
}

/** A concept is replaced whole, so leaving a control out removes it. That must not go unnoticed. */
export function checkDropped(model: Model, changes: readonly Proposal[]): Diagnostic[] {
  const governanceOf = (concept?: Concept): Concept['attributes'] => {
    const governance = concept?.attributes.governance;
    const { rules = [], escalations = [], fields = {}, access = {} } = isJsonObject(governance) ? governance : {};
    return { rules, escalations, fields, access };
  };
  return changes.flatMap(({ concept, position }): Diagnostic[] => {
    const before = model.concepts.get(concept.name);
    if (before?.type !== 'Entity') return [];
    const dropped = diffValues(governanceOf(before), governanceOf(concept), '')
      .filter(({ path, after }) => after === undefined && !/^(?:rules|escalations)\[.*\]\./.test(path))
      .map(({ path }) => path);
    if (before.attributes.workflow && !concept.attributes.workflow) dropped.push('workflow');
    if (dropped.length === 0) return [];
    const message = `This removes controls from "${concept.name}": ${dropped.join(', ')}.`;
    const suggestion = 'Governance in a "governs" document is kept when the entity is published without it.';
    return [{ severity: 'warning', code: 'CONTROLS_DROPPED', message, suggestion, ...position }];
  });
}

const MENTIONS_MODEL = new RegExp([...COLLECTIONS, 'metric'].flat().join('|'));

const restrictedInWorlds = new WeakMap<Model, Secret[]>();

function restrictedInWorldOf(model: Model): Secret[] {
  const entityNamed = (name: string): EntityProgram | undefined => {
    const program = model.programIfValid(name);
    return program?.kind === 'entity' ? program : undefined;
  };
  const secrets = restrictedInWorlds.get(model) ?? secretsOfWorld(model.world(), entityNamed, NO_FACTS.actor);
  restrictedInWorlds.set(model, secrets);
  return secrets;
}

/** The Policies that range over the model alone, and that it violates. */
export function checkWorld(before: Model, after: Model, proposals: readonly Proposal[]): Diagnostic[] {
  const positions = new Map(proposals.map(({ concept, position }) => [concept.name, position]));
  const fallback = proposals[0]?.position ?? REQUEST;
  return [...after.concepts.values()].flatMap(({ name, type, attributes: { expression } }): Diagnostic[] => {
    if (type !== 'Policy' || typeof expression !== 'string' || !MENTIONS_MODEL.test(expression)) return [];
    const context = after.world();
    if (!positions.has(name) && context === before.world()) return [];
    const rule = after.programIfValid(name)?.rules[0];
    if (
      !rule?.fires.reads.every(({ source, segments: [root = ''] }) => source === 'context' && ownValue(context, root))
    )
      return [];
    if (asksForPaths(rule.fires)) return [];
    // Drafts of a Policy could otherwise ask for a restricted value, one comparison at a time.
    const secrets = [before, after].flatMap(restrictedInWorldOf);
    if (placesReadBy(rule.fires).some((place) => touchesSecret(place, secrets))) return [];
    const verdict = verdictOf(rule.fires, { ...NO_FACTS, context });
    if (verdict === false) return [];
    const message = `The model ${verdict === true ? 'violates' : 'lacks values needed by'} the policy "${name}".`;
    return [{ severity: 'warning', code: 'POLICY_VIOLATED', message, ...(positions.get(name) ?? fallback) }];
  });
}
