import type { Commit, SourceKind } from '#contracts';
import { shellWord, unique } from '../text.js';

/**
 * All that is kept of a project. The files themselves are not, so stored facts can never be extracted again: a member
 * that is added is optional, or gets its default in `parseFacts`.
 */
export interface ProjectFacts {
  readonly name: string;
  /** The concepts that its documents show. Null for the whole model. */
  readonly concepts: readonly string[] | null;
  readonly readme: Readme | null;
  readonly manifests: readonly Manifest[];
  readonly components: readonly Component[];
  readonly connections: readonly Connection[];
  readonly composeTasks: readonly Task[];
  readonly systemFlows: readonly SystemFlow[];
  readonly controls: readonly Control[];
  readonly apis: readonly Api[];
  readonly sources: readonly Source[];
  /** Newest first. */
  readonly commits: readonly Commit[];
  readonly omissions: readonly Omission[];
}

export function parseFacts(json: string): ProjectFacts {
  // This service wrote it, from a value of this type or of an earlier one.
  const stored = JSON.parse(json) as Omit<ProjectFacts, keyof typeof defaults>;
  // Release 0.1.0 did not keep which Compose files can start. One with the default name can.
  const bases = stored.components
    .map(({ path }) => path)
    .filter((path) => /(^|\/)(docker-)?compose\.ya?ml$/.test(path));
  const composeTasks = unique(bases).map((path) => ({
    command: path.includes('/') ? `docker compose -f ${shellWord(path)} up` : 'docker compose up',
    runs: path,
  }));
  return { ...defaults, composeTasks, ...stored };
}

const defaults = { concepts: null, composeTasks: [], systemFlows: [], controls: [], omissions: [] } as const;

export type Topic = 'project' | 'api' | 'architecture' | 'history';

/** Something that could not be read. The documents on its topic say so. */
export interface Omission {
  readonly topic: Topic;
  readonly message: string;
}

export interface Readme {
  readonly path?: string;
  readonly title: string;
  readonly introduction: readonly string[];
  /** Its first list, where it has no introduction. */
  readonly highlights?: readonly string[];
  readonly install: readonly Snippet[];
  readonly run: readonly Snippet[];
  readonly examples: readonly Snippet[];
}

export interface Snippet {
  readonly caption: string;
  readonly language: string;
  readonly code: string;
  /** The text that stands around it, apart from its caption. */
  readonly before?: readonly Passage[];
  readonly after?: readonly Passage[];
}

export interface Passage {
  readonly text: string;
  readonly isHeading?: boolean;
  readonly isItem?: boolean;
}

export interface Task {
  readonly command: string;
  /** A script or a file. */
  readonly runs: string;
  /** In words, where it runs neither. A task with no word on either runs the tests. */
  readonly purpose?: string;
}

export interface Manifest {
  readonly path: string;
  readonly ecosystem: 'Node.js' | 'Python' | 'Go' | 'Rust' | 'Java';
  readonly name: string;
  /** What other manifests call it, where that is not its name. */
  readonly coordinates?: string;
  readonly version: string;
  readonly description: string;
  readonly license: string;
  /** The versions of its language or runtime that it asks for. */
  readonly runtime: string;
  readonly buildTool?: string;
  readonly install: string;
  readonly tasks: readonly Task[];
  readonly dependencies: readonly Dependency[];
}

/** In Java a package is something else. */
export const kindOf = ({ ecosystem, buildTool }: Manifest): string =>
  ecosystem === 'Java' ? `${buildTool ?? ecosystem} module` : `${ecosystem} package`;

export interface Dependency {
  readonly name: string;
  readonly version: string;
  readonly development: boolean;
  /** It is installed only with an extra. */
  readonly optional?: boolean;
}

export interface Component {
  readonly name: string;
  readonly kind: string;
  readonly description: string;
  readonly image: string;
  readonly ports: readonly string[];
  readonly path: string;
}

export interface Connection {
  readonly from: string;
  readonly to: string;
  readonly label: string;
}

/** What runs, and what talks to what. */
export interface Topology {
  readonly components: readonly Component[];
  readonly connections: readonly Connection[];
}

/** A flow of a CALM architecture. */
export interface SystemFlow {
  readonly name: string;
  readonly description: string;
  readonly path: string;
  readonly steps: readonly { number: number; from: string; to: string; description: string }[];
}

/** A control of a CALM architecture. */
export interface Control {
  readonly name: string;
  /** The node, relationship or flow that it applies to. */
  readonly subject: string;
  readonly description: string;
  readonly path: string;
  readonly status: 'Compliant' | 'Not compliant' | 'Not configured' | 'Not checked';
  /** One for each requirement. */
  readonly reasons: readonly string[];
}

export interface SecurityScheme {
  readonly name: string;
  readonly description: string;
}

export interface Api {
  readonly path: string;
  /** Other files that say the same. */
  readonly copies?: readonly string[];
  readonly title: string;
  readonly version: string;
  readonly description: string;
  readonly servers: readonly string[];
  readonly securitySchemes?: readonly SecurityScheme[];
  readonly operations: readonly Operation[];
  readonly schemas: readonly Schema[];
}

export interface Operation {
  readonly method: string;
  readonly path: string;
  readonly id: string;
  readonly tag: string;
  readonly summary: string;
  readonly description: string;
  readonly deprecated: boolean;
  readonly security?: string;
  readonly parameters: readonly (Property & { readonly in: string })[];
  readonly body: Omit<Schema, 'name'> | null;
  /** Of a body that is not JSON. */
  readonly mediaType?: string;
  readonly responses: readonly Response[];
  readonly example: string;
}

export interface Response extends Omit<Schema, 'name'> {
  readonly status: string;
}

export interface Schema {
  readonly name: string;
  readonly type: string;
  readonly description: string;
  readonly limits?: string;
  readonly properties: readonly Property[];
}

export interface Property {
  readonly name: string;
  readonly type: string;
  readonly required: boolean;
  readonly limits?: string;
  readonly description: string;
}

/** An ADR, a PRD or an SDS. */
export interface Source {
  readonly id: string;
  readonly kind: SourceKind;
  readonly path: string;
  readonly title: string;
  readonly status: string;
  readonly date: string;
  readonly context: string;
  /** An ADR's decision, or the opening of another source. */
  readonly summary: string;
  readonly consequences: string;
  /** The ids that it names, and the paths that it links to. */
  readonly references: readonly string[];
}
