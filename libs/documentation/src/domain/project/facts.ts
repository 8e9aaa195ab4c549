import type { Commit, SourceKind } from '#contracts';

/** All that is kept of a project. The files themselves are not, so a change to this shape needs a migration. */
export interface ProjectFacts {
  readonly name: string;
  readonly readme: Readme | null;
  readonly manifests: readonly Manifest[];
  readonly components: readonly Component[];
  readonly connections: readonly Connection[];
  readonly apis: readonly Api[];
  readonly sources: readonly Source[];
  /** Newest first. */
  readonly commits: readonly Commit[];
}

export interface Readme {
  readonly title: string;
  readonly introduction: readonly string[];
  readonly install: readonly Snippet[];
  readonly run: readonly Snippet[];
  readonly examples: readonly Snippet[];
}

export interface Snippet {
  readonly caption: string;
  readonly language: string;
  readonly code: string;
}

export interface Task {
  readonly command: string;
  readonly runs: string;
}

export interface Manifest {
  readonly path: string;
  readonly ecosystem: 'Node.js' | 'Python' | 'Go' | 'Rust';
  readonly name: string;
  readonly version: string;
  readonly description: string;
  readonly license: string;
  /** The versions of its language or runtime that it asks for. */
  readonly runtime: string;
  readonly install: string;
  readonly tasks: readonly Task[];
  readonly dependencies: readonly Dependency[];
}

export interface Dependency {
  readonly name: string;
  readonly version: string;
  readonly development: boolean;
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

export interface Api {
  readonly path: string;
  readonly title: string;
  readonly version: string;
  readonly description: string;
  readonly servers: readonly string[];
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
  readonly parameters: readonly (Property & { readonly in: string })[];
  readonly body: Omit<Schema, 'name'> | null;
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
  readonly properties: readonly Property[];
}

export interface Property {
  readonly name: string;
  readonly type: string;
  readonly required: boolean;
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
