import { isJsonObject, rulesOf, toDocuments, toYamlFile, type Concept, type JsonObject } from '#language';

export interface DraftFile {
  readonly path: string;
  readonly content: string;
}

/** The document that holds an entity's governance, with one rule amended. An undefined value removes its key. */
export function draftWith(entity: Concept, id: string, amendment: JsonObject, note: string): DraftFile {
  const rules = rulesOf(entity).map((rule) =>
    rule.id === id ? { ...rule.attributes, ...amendment } : rule.attributes,
  );
  const stored = entity.attributes.governance;
  const governance = { ...(isJsonObject(stored) && stored), rules };
  const documents = toDocuments({ ...entity, attributes: { ...entity.attributes, governance } });
  const { path, content } = toYamlFile(entity.name, documents.slice(-1));
  return { path, content: `# ${note.replace(/\s+/g, ' ')}\n${content}` };
}
