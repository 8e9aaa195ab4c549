import { folderOf, stemOf } from '#contracts';
import { canonicalJson, counted } from '#language';
import { at, entriesAt, keysAt, listAt, textAt, textsAt } from '../../loose.js';
import { groupedBy, shortened } from '../../text.js';
import type { Api, Operation } from '../facts.js';
import type { ProjectFiles } from '../project-files.js';
import { plainProse } from '../prose.js';
import { securityOf, securitySchemeOf, serversOf } from './access.js';
import { nameIn, References } from './references.js';
import { SchemaReader } from './schemas.js';

const METHODS = new Set(['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']);

/** Reads OpenAPI 3 and Swagger 2. An API that stands in several files is given once. */
export function readApis(files: ProjectFiles, paths: readonly string[]): Api[] {
  const imported = new Set<string>();
  const apis = files.readEach('api', paths, (path) => {
    // Parsed here first, so that a fault is reported once.
    if (!files.documents(path).slice(0, 1).some(isOpenApi)) return [];
    const references = new References(files, path);
    const api = new OpenApiReader(references, path).api();
    const webhooks = keysAt(references.document(path), 'webhooks').length;
    if (webhooks > 0) files.omit('api', `${path} has ${counted(webhooks, 'webhook')}, which this document leaves out.`);
    for (const other of references.documents.keys()) if (other !== path) imported.add(other);
    return [api];
  });
  const whole = apis.filter(({ path, operations }) => operations.length > 0 || !imported.has(path));
  return [...groupedBy(whole, identityOf).values()].flatMap((alike) => withoutCopies(files, alike));
}

const isOpenApi = (document: unknown): boolean => (textAt(document, 'openapi') || textAt(document, 'swagger')) !== '';

const routeOf = ({ method, path }: Operation): string => `${path} ${method}`;

const identityOf = ({ title, path, version, operations }: Api): string =>
  JSON.stringify([title === path ? '' : title, version, operations.map(routeOf).sort()]);

/** Equal for two files that differ only in their syntax, and so perhaps in the order of their keys. */
function contentOf({ servers, operations, schemas, securitySchemes }: Api): string {
  const text = canonicalJson({ servers, operations, schemas, securitySchemes });
  return (text.match(/\w+/g) ?? []).sort().join();
}

/** Two services may have the same title and routes. So a copy says the same, or differs in its path by the extension alone. */
function withoutCopies(files: ProjectFiles, alike: readonly Api[]): Api[] {
  const kept: (Api & { copies: string[] })[] = [];
  for (const api of alike) {
    const same = kept.find((other) => contentOf(other) === contentOf(api));
    const original = same ?? kept.find(({ path }) => placeOf(path) === placeOf(api.path));
    if (!original) kept.push({ ...api, copies: [] });
    else if (same) same.copies.push(api.path);
    else files.omit('api', `${api.path} differs in details from ${original.path}, which is the one shown.`);
  }
  return kept;
}

const placeOf = (path: string): string => folderOf(path) + stemOf(path).replace(/^swagger$/, 'openapi');

function mediumOf(holder: unknown): readonly [type: string, medium: unknown] {
  const media = entriesAt(holder, 'content');
  return media.find(([type]) => type.includes('json')) ?? media[0] ?? ['', holder];
}

class OpenApiReader {
  private readonly document: unknown;
  private readonly schemas: SchemaReader;

  constructor(
    private readonly references: References,
    private readonly path: string,
  ) {
    this.document = references.document(path);
    this.schemas = new SchemaReader(references, path, [
      ...this.entries('components', 'schemas'),
      ...this.entries('definitions'),
    ]);
  }

  api(): Api {
    const { document, path, references } = this;
    const operations = this.entries('paths').flatMap(([route, declared]) => {
      const item = references.resolve(declared);
      return entriesAt(item)
        .filter(([method]) => METHODS.has(method))
        .map(([method, one]) => this.operation(method, route, references.resolve(one), listAt(item, 'parameters')));
    });
    const schemes = [...this.entries('components', 'securitySchemes'), ...this.entries('securityDefinitions')];
    return {
      path,
      title: textAt(document, 'info', 'title') || path,
      version: textAt(document, 'info', 'version'),
      description: shortened(plainProse(textAt(document, 'info', 'description')), 1200),
      servers: serversOf(document),
      securitySchemes: schemes.map(([name, scheme]) => securitySchemeOf(name, references.resolve(scheme))),
      operations,
      schemas: this.schemas.all(),
    };
  }

  /** A whole section may be a reference to another file. */
  private entries(...keys: string[]): [string, unknown][] {
    const section = keys.reduce((inner, key) => this.references.resolve(at(inner, key)), this.document);
    return entriesAt(section).filter(([key]) => key !== '$ref');
  }

  private operation(method: string, path: string, operation: unknown, shared: readonly unknown[]): Operation {
    const { references, schemas } = this;
    const given = [...shared, ...listAt(operation, 'parameters')].map((parameter) => references.resolve(parameter));
    const nameOf = (parameter: unknown): string => textAt(parameter, 'name') || nameIn(textAt(parameter, '$ref'));
    const parameters = [...new Map(given.map((one) => [`${textAt(one, 'in')} ${nameOf(one)}`, one])).values()];
    const isBody = (parameter: unknown): boolean => textAt(parameter, 'in') === 'body';
    const [mediaType, medium] = mediumOf(references.resolve(at(operation, 'requestBody')) ?? parameters.find(isBody));
    const body = at(medium, 'schema');
    const stated = at(medium, 'example') ?? at(references.resolve(entriesAt(medium, 'examples')[0]?.[1]), 'value');
    const isJson = mediaType === '' || /json|\*/.test(mediaType);
    return {
      ...{ method: method.toUpperCase(), path },
      id: textAt(operation, 'operationId'),
      tag: textsAt(operation, 'tags')[0] ?? '',
      summary: plainProse(textAt(operation, 'summary')),
      description: shortened(plainProse(textAt(operation, 'description')), 2000),
      deprecated: at(operation, 'deprecated') === true,
      security: securityOf(operation, this.document),
      parameters: parameters
        .filter((parameter) => !isBody(parameter))
        .map((parameter) => {
          const schema = schemas.describe(
            at(mediumOf(parameter)[1], 'schema') ?? (at(parameter, '$ref') ? {} : parameter),
          );
          return {
            ...{ ...schema, name: nameOf(parameter), in: textAt(parameter, 'in') },
            required: at(parameter, 'required') === true,
            description: plainProse(textAt(parameter, 'description')) || schema.description,
          };
        }),
      body: body === undefined ? null : schemas.shapeOf(body),
      mediaType: isJson ? '' : mediaType,
      responses: entriesAt(operation, 'responses').map(([status, declared]) => {
        const response = references.resolve(declared);
        const schema = at(mediumOf(response)[1], 'schema');
        return {
          status,
          description: plainProse(textAt(response, 'description')),
          type: schema ? schemas.typeOf(schema) : '',
          properties: schemas.propertiesOf(schema),
        };
      }),
      example: body === undefined || !isJson ? '' : JSON.stringify(stated ?? schemas.sample(body), null, 2),
    };
  }
}
