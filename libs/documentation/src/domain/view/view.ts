import type { GenerationOptions } from '#contracts';
import { counted, listed, type Concept } from '#language';
import type { ProjectFacts } from '../project/facts.js';
import { groupedBy, sortedBy } from '../text.js';
import { apiView } from './api.js';
import { decisionRequestFor } from './examples.js';
import { entityDiagrams, flowcharts, stateDiagram } from './mermaid.js';
import { modelChangesView, type ModelVersion } from './model-changes.js';
import { flowsOf, readModel, vocabularyOf } from './model.js';
import { componentsOf, projectView, stackView } from './project.js';
import { releasesOf } from './releases.js';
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
  'options',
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
  const concepts = sortedBy(context.concepts, ({ name }) => name);
  const traceability = trace(context.facts.sources, concepts);
  const used = new Map<string, unknown>();
  const values = {};
  for (const [name, make] of Object.entries(partsOf({ ...context, concepts }, traceability))) {
    const get = once(() => used.set(name, make()).get(name));
    Object.defineProperty(values, name, { get, enumerable: true });
  }
  return { values, used, traceability };
}

function partsOf(
  context: Context,
  { sources, dangling }: Traceability,
): Record<(typeof VIEW_NAMES)[number], () => unknown> {
  const { facts, concepts, options } = context;
  const model = once(() => readModel(concepts));
  const topology = once(() => componentsOf(facts));
  const flows = once(() => flowsOf(concepts));
  const drawn = (draw: () => string[]): string[] => (options.diagrams ? draw() : []);
  const entities = once(() =>
    model().entities.map((entity) => ({ ...entity, example: options.examples ? decisionRequestFor(entity) : '' })),
  );
  return {
    projectName: () => facts.name,
    project: () => projectView(facts, options.examples),
    stack: () => stackView(facts),
    components: () => topology().components,
    apis: () => facts.apis.map((api) => apiView(api, options.examples)),
    model: () => {
      const rules = model().entities.reduce((sum, entity) => sum + entity.rules.length, 0);
      const counts = [
        [model().entities.length, 'entity', 'entities'],
        [rules, 'rule', 'rules'],
        [model().policies.length, 'policy', 'policies'],
        [flows().length, 'flow', 'flows'],
      ] as const;
      const contents = listed(
        counts.filter(([count]) => count > 0).map(([count, one, many]) => counted(count, one, many)),
      );
      return { version: context.semanticVersion, contents };
    },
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
    releases: () => releasesOf(facts.commits),
    modelChanges: () => modelChangesView(context.history),
    aiSummary: () => context.summary,
    options: () => options,
  };
}
