import type { Diagnostic } from '../diagnostic.js';
import { canonicalJson, isJsonArray, isJsonObject, objectAt, ownValue, type Json } from '../json.js';
import { MASKS } from '../program/program.js';
import { COVER, HIDDEN, masked } from '../secrets/conceal.js';
import type { Concept, Concepts, DocumentPath } from './concept.js';
import type { Proposal } from './proposal.js';

// An Instance is shown with a stand-in, `[hidden]` or a mask, for each value that its reader may not see.
// Published again, a stand-in means the stored value.

/** The fields and members of an instance's entity that not everyone may see, such as `lines.cost`. */
export function restrictedIn({ attributes: { of } }: Concept, ...models: Concepts[]): Map<string, { masked: boolean }> {
  const controls = models.flatMap((concepts) => {
    const governance = typeof of === 'string' ? concepts.get(of)?.attributes.governance : undefined;
    return isJsonObject(governance) && isJsonObject(governance.fields) ? Object.entries(governance.fields) : [];
  });
  const restricted = new Map<string, { masked: boolean }>();
  for (const [key, control] of controls) {
    if (!isJsonObject(control) || (control.visible_to ?? control.visible_when) === undefined) continue;
    const place = key.replaceAll('[]', '');
    restricted.set(place, { masked: control.mask !== undefined || restricted.get(place)?.masked === true });
  }
  return restricted;
}

class StandIns {
  /** Those that stand for no stored value. */
  readonly unresolved: DocumentPath[] = [];

  constructor(private readonly restricted: ReturnType<typeof restrictedIn>) {}

  resolve(written: Json | undefined, stored: Json | undefined, path: DocumentPath): Json | undefined {
    if (this.isStandIn(written, path)) {
      if (stored === undefined && this.restricted.has(placeOf(path))) this.unresolved.push(path);
      return stored === undefined ? written : stored;
    }
    if (isJsonArray(written)) {
      const partners = this.partnersOf(written, isJsonArray(stored) ? stored : [], path);
      return written.map((item, index) => this.resolve(item, partners[index], [...path, index]) ?? null);
    }
    if (!isJsonObject(written)) return written;
    return Object.fromEntries(
      Object.entries(written).map(([key, value]) => [key, this.resolve(value, memberOf(stored, key), [...path, key])]),
    );
  }

  holdsOne(value: Json | undefined, path: DocumentPath): boolean {
    if (typeof value !== 'object' || value === null) return this.isStandIn(value, path);
    if (isJsonArray(value)) return value.some((item) => this.holdsOne(item, path));
    return Object.entries(value).some(([key, member]) => this.holdsOne(member, [...path, key]));
  }

  private isStandIn(value: Json | undefined, path: DocumentPath): boolean {
    if (typeof value !== 'string') return false;
    return value === HIDDEN || (value.includes(COVER) && this.restricted.get(placeOf(path))?.masked === true);
  }

  /**
   * Items may have been moved, added or removed, so each is paired by what can be seen of it. One edited item is
   * paired with the one that is left. Anything less certain is not paired: no value may end up in another item.
   */
  private partnersOf(written: readonly Json[], stored: readonly Json[], path: DocumentPath): (Json | undefined)[] {
    if (!this.holdsOne(written, path)) return [];
    const texts = written.map(canonicalJson);
    const indexes = written.map((item, index) => {
      const alike = texts.flatMap((text, at) => (text === texts[index] ? [at] : []));
      const fitting = stored.flatMap((other, at) => (this.fits(item, other, path) ? [at] : []));
      return fitting.length === alike.length ? fitting[alike.indexOf(index)] : undefined;
    });
    const left = stored.filter((_, at) => !indexes.includes(at));
    const unpaired = written.filter((item, index) => indexes[index] === undefined && this.holdsOne(item, path));
    return indexes.map((at) =>
      at === undefined ? left.find(() => left.length === 1 && unpaired.length === 1) : stored[at],
    );
  }

  private fits(written: Json | undefined, stored: Json | undefined, path: DocumentPath): boolean {
    if (written === undefined || stored === undefined) return written === stored;
    if (this.isStandIn(written, path))
      return written === HIDDEN || MASKS.some((mask) => masked(stored, mask) === written);
    if (isJsonArray(written) && isJsonArray(stored)) {
      return written.length === stored.length && written.every((item, index) => this.fits(item, stored[index], path));
    }
    if (!isJsonObject(written) || !isJsonObject(stored)) return written === stored;
    return Object.keys({ ...written, ...stored }).every((key) =>
      this.fits(ownValue(written, key), ownValue(stored, key), [...path, key]),
    );
  }
}

const placeOf = (path: DocumentPath): string => path.filter((step) => typeof step === 'string').join('.');

const memberOf = (value: Json | undefined, key: string): Json | undefined => ownValue(objectAt(value), key);

/** Whether a field of an instance holds a stand-in, and so cannot be checked. */
export function holdsStandIn(instance: Concept, field: string, concepts: Concepts): boolean {
  const restricted = restrictedIn(instance, concepts);
  const isRestricted = [...restricted.keys()].some((place) => `${place}.`.startsWith(`${field}.`));
  return isRestricted && new StandIns(restricted).holdsOne(memberOf(instance.attributes.fields, field), [field]);
}

/** Puts the stored values in place of the stand-ins. One that stands for nothing is an error, never a value. */
export function withStoredValues(
  proposal: Proposal,
  before: Concepts,
  after: Concepts,
): { proposal: Proposal; diagnostics: Diagnostic[] } {
  const { concept, draftAt, position } = proposal;
  if (concept.type !== 'Instance' || !isJsonObject(concept.attributes.fields)) return { proposal, diagnostics: [] };
  const stored = before.get(concept.name);
  // As an instance of another entity, it would take the values out from under their controls.
  const isSameKind = stored?.type === 'Instance' && stored.attributes.of === concept.attributes.of;
  const standIns = new StandIns(
    new Map([...restrictedIn(stored ?? concept, before), ...restrictedIn(concept, before, after)]),
  );
  const fields = standIns.resolve(concept.attributes.fields, isSameKind ? stored.attributes.fields : undefined, []);
  return {
    proposal: { ...proposal, concept: { ...concept, attributes: { ...concept.attributes, fields } } },
    diagnostics: standIns.unresolved.map((path) => ({
      severity: 'error',
      code: 'CONCEALED_VALUE',
      message: `This stands in for a restricted value of "${concept.name}", but no stored value belongs here.`,
      suggestion: 'Write the value itself, or export the model with a token that may see it.',
      ...(draftAt([])?.locate(['fields', ...path]) ?? position),
    })),
  };
}
