import { listed } from '#language';
import type { Dependency, Manifest, ProjectFacts } from '../project/facts.js';
import { groupedBy, sortedBy, unique } from '../text.js';

/** The languages and frameworks by which people describe a stack, each with the library that shows it. */
const FRAMEWORKS: Record<Manifest['ecosystem'], Record<string, RegExp>> = {
  'Node.js': {
    TypeScript: /^typescript$/,
    Express: /^express$/,
    NestJS: /^@nestjs\/core$/,
    Fastify: /^fastify$/,
    Koa: /^koa$/,
    'Next.js': /^next$/,
    React: /^react$/,
    Vue: /^vue$/,
    Angular: /^@angular\/core$/,
  },
  Python: { FastAPI: /^fastapi$/i, Django: /^django$/i, Flask: /^flask$/i },
  Go: { Gin: /\/gin-gonic\/gin$/, Echo: /\/labstack\/echo\b/, Fiber: /\/gofiber\/fiber\b/, chi: /\/go-chi\/chi\b/ },
  Rust: { Axum: /^axum$/, 'Actix Web': /^actix-web$/, Rocket: /^rocket$/ },
  Java: {
    Kotlin: /^org\.jetbrains\.kotlin\b/,
    'Spring Boot': /^org\.springframework\.boot\b/,
    Quarkus: /^io\.quarkus\b/,
    Micronaut: /^io\.micronaut\b/,
  },
};
/** These are compiled into what is shipped, so they are often listed for development. Another may only serve a test. */
const COMPILED = ['TypeScript', 'React', 'Vue'];

export interface StackView {
  readonly ecosystem: string;
  readonly runtime: string;
  readonly buildTool: string;
  readonly frameworks: readonly string[];
  readonly paths: readonly string[];
  readonly dependencies: readonly Dependency[];
  readonly tools: readonly string[];
}

/** A name means a package of the project only within one ecosystem. */
export function packageFinder(manifests: readonly Manifest[]): (user: Manifest, name: string) => Manifest | undefined {
  const keyOf = ({ ecosystem }: Manifest, name: string): string =>
    `${ecosystem} ${ecosystem === 'Python' ? name.toLowerCase().replace(/[_.]/g, '-') : name}`;
  const packages = new Map(manifests.map((one) => [keyOf(one, one.coordinates ?? one.name), one]));
  return (user, name) => packages.get(keyOf(user, name));
}

const inWords = (range: string): string =>
  range.replace(/^>= ?([\d.]+)$/, '$1 or later').replace(/^>= ?([\d.]+),? *< ?([\d.]+)$/, '$1 or later but before $2');

export function stackOf({ manifests }: ProjectFacts): StackView[] {
  const ownPackage = packageFinder(manifests);
  return [...groupedBy(manifests, ({ ecosystem }) => ecosystem)].map(([ecosystem, group]) => {
    const all = group.flatMap((one) => one.dependencies.filter(({ name }) => !ownPackage(one, name)));
    const byName = groupedBy(
      sortedBy(all, ({ name }) => name),
      ({ name }) => name,
    );
    const merged = [...byName].map(([name, uses]) => ({
      name,
      version: unique(uses.map(({ version }) => version).filter(Boolean)).join(', '),
      development: uses.every(({ development }) => development),
      optional: uses.every(({ optional }) => optional === true),
    }));
    const frameworks = Object.entries(FRAMEWORKS[ecosystem]).filter(([framework, library]) =>
      merged.some(
        (one) => library.test(one.name) && (!(one.development || one.optional) || COMPILED.includes(framework)),
      ),
    );
    return {
      ecosystem,
      runtime: inWords(group.find(({ runtime }) => runtime !== '')?.runtime ?? ''),
      buildTool: group.find(({ buildTool }) => buildTool)?.buildTool ?? '',
      frameworks: frameworks.map(([name]) => name),
      paths: group.map(({ path }) => path),
      dependencies: merged.filter(({ development }) => !development),
      tools: merged.filter(({ development }) => development).map(({ name }) => name),
    };
  });
}

const runtimeOf = ({ ecosystem, runtime }: StackView): string => `${ecosystem} ${runtime}`.trim();

export const requirementsOf = (stack: readonly StackView[]): string => listed(stack.map(runtimeOf));

/** Such as "Java 17 (Spring Boot, Maven)". */
export function builtWith(stack: readonly StackView[]): string {
  return listed(
    stack.map((one) => {
      const details = [...one.frameworks, one.buildTool].filter(Boolean).join(', ');
      return details === '' ? runtimeOf(one) : `${runtimeOf(one)} (${details})`;
    }),
  );
}
