import type { GenerationOptions } from '#contracts';
import { counted, listed, type Concept } from '#language';
import { conceptsInScope } from '../model-scope.js';
import type { ProjectFacts, Topic } from '../project/facts.js';
import { dayOf, groupedBy, unique } from '../text.js';
import { apiView } from './api.js';
import { componentsOf } from './components.js';
import { decisionRequestFor } from './examples.js';
import { entityDiagrams, flowcharts, stateDiagram } from './mermaid.js';
import { modelChangesView, type ModelVersion } from './model-changes.js';
import { flowsOf, readModel, vocabularyOf, type RulesAndEntities } from './model.js';
import { projectView } from './project.js';
import { changelogOf } from './releases.js';
import { stackOf } from './stack.js';
import { tablesOf } from './tables.js';
import { trace, type Traceability } from './traceability.js';

export interface Context {
  readonly facts: ProjectFacts;
  readonly semanticVersion: number;
  readonly concepts: readonly Concept[];
  readonly history: readonly ModelVersion[];
  readonly summary: object | null;
  readonly options: GenerationOptions;
}

// prettier-ignore
export const VIEW_NAMES = [
  'projectName', 'project', 'stack', 'components', 'apis', 'model', 'entities', 'workflows', 'governed', 'policies', 'flows',
  'vocabulary', 'diagrams', 'example', 'sources', 'decisions', 'dangling', 'releases', 'modelChanges', 'aiSummary',
  'options', 'scope', 'systemFlows', 'controls', 'compliance', 'recurringCommits', 'history', 'omissions', 'tables',
] as const;

export interface View {
  /** What a template sees. Each part is worked out when it is first read. */
  readonly values: object;
  /** The parts that have been read. A document depends on these alone, so a new commit does not outdate a README. */
  readonly used: ReadonlyMap<string, unknown>;
  readonly traceability: Traceability;
}

function once<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => (made ??= { value: make() }).value;
}

export function viewOf(context: Context): View {
  const concepts = conceptsInScope(context.concepts, context.facts.concepts);
  const traceability = trace(context.facts.sources, concepts);
  const used = new Map<string, unknown>();
  const values = {};
  for (const [name, make] of Object.entries(partsOf(context, concepts, traceability))) {
    const get = once(() => used.set(name, make()).get(name));
    Object.defineProperty(values, name, { get, enumerable: true });
  }
  return { values, used, traceability };
}

function partsOf(
  context: Context,
  concepts: readonly Concept[],
  { sources, dangling }: Traceability,
): Record<(typeof VIEW_NAMES)[number], () => unknown> {
  const { facts, options } = context;
  const model = once(() => readModel(concepts, context.concepts));
  const changelog = once(() => changelogOf(facts.commits));
  const topology = once(() => componentsOf(facts));
  const flows = once(() => flowsOf(concepts));
  const drawn = (draw: () => string[]): string[] => (options.diagrams ? draw() : []);
  const entities = once(() =>
    model().entities.map((entity) => ({ ...entity, example: options.examples ? decisionRequestFor(entity) : '' })),
  );
  return {
    projectName: () => facts.name,
    project: () => projectView(facts, options.examples),
    stack: () => stackOf(facts),
    components: () => topology().components,
    apis: () => facts.apis.map((api) => apiView(api, options.examples)),
    model: () => ({ version: context.semanticVersion, contents: contentsOf(model(), flows().length) }),
    // Apart from `model`, so that a document on some concepts need not depend on the version of the whole.
    scope: () => ({
      isWhole: facts.concepts === null,
      hasConcepts: concepts.length > 0,
      contents: contentsOf(model(), flows().length),
      missing: (facts.concepts ?? []).filter((name) => !concepts.some((concept) => concept.name === name)),
    }),
    entities,
    workflows: () =>
      model().entities.flatMap(({ name, workflow }) => {
        if (!workflow) return [];
        const steps = groupedBy(workflow.transitions, ({ from }) => from);
        const states = workflow.states.map((state) => ({
          name: state,
          next: steps.get(state)?.map(({ to }) => to) ?? [],
        }));
        return {
          entity: name,
          initial: workflow.initial,
          states,
          diagram: options.diagrams ? stateDiagram(workflow) : '',
        };
      }),
    governed: () => entities().filter(({ rules, controls }) => rules.length + controls.length > 0),
    policies: () => model().policies,
    flows,
    tables: () => tablesOf(concepts),
    vocabulary: () => vocabularyOf(concepts),
    diagrams: () => ({
      components: drawn(() => flowcharts(topology().links)),
      entities: drawn(() => entityDiagrams(model().entities)),
      flows: drawn(() => flowcharts(flows().map(({ from, to, resource }) => ({ from, to, label: resource })))),
    }),
    example: () => {
      const entity = options.examples && (entities().find(({ rules }) => rules.length > 0) ?? entities()[0]);
      return entity ? { entity: entity.name, request: entity.example } : null;
    },
    sources: () => sources,
    decisions: () => sources.filter(({ kind }) => kind === 'ADR'),
    dangling: () => dangling,
    systemFlows: () => facts.systemFlows,
    controls: () => facts.controls,
    compliance: () =>
      listed(
        [...groupedBy(facts.controls, ({ status }) => status)].map(
          ([status, { length }]) => `${length} ${status.toLowerCase()}`,
        ),
      ),
    releases: () => changelog().releases,
    recurringCommits: () => changelog().recurring,
    history: () => {
      const oldest = facts.commits.at(-1);
      return oldest ? { commits: counted(facts.commits.length, 'commit'), since: dayOf(oldest.date) } : null;
    },
    modelChanges: () => {
      // A concept that the project names may have been removed.
      const names = facts.concepts && new Set([...facts.concepts, ...concepts.map(({ name }) => name)]);
      return modelChangesView(context.history, names ?? undefined);
    },
    omissions: () => {
      const on = (...topics: Topic[]): string[] =>
        unique(facts.omissions.filter(({ topic }) => topics.includes(topic)).map(({ message }) => message));
      return { project: on('project', 'architecture'), api: on('api'), history: on('history') };
    },
    aiSummary: () => context.summary,
    options: () => options,
  };
}

function contentsOf({ entities, policies }: RulesAndEntities, flows: number): string {
  const counts = [
    [entities.length, 'entity', 'entities'],
    [entities.reduce((sum, { rules }) => sum + rules.length, 0), 'rule', 'rules'],
    [policies.length, 'policy', 'policies'],
    [flows, 'flow', 'flows'],
  ] as const;
  return listed(counts.filter(([count]) => count > 0).map(([count, one, many]) => counted(count, one, many)));
}
