import { childOf, childrenOf, type Element } from './xml.js';

/** What a `typeRef` comes to. */
export interface ItemType {
  /** FEEL's name for it, in lower case. */
  readonly name?: string;
  readonly allowedValues?: Element;
  readonly components: readonly Element[];
}

const MOST_STEPS = 20;

export class ItemDefinitions {
  readonly #byName: ReadonlyMap<string | undefined, Element>;

  constructor(root: Element) {
    this.#byName = new Map(childrenOf(root, 'itemDefinition').map((item) => [item.attributes.name, item]));
  }

  /** DMN 1.1 writes a prefix before the name. */
  resolve(typeRef: string | undefined, steps = MOST_STEPS): ItemType {
    const name = typeRef?.replace(/^[^:]*:/, '');
    const item = steps > 0 && name !== undefined ? this.#byName.get(name) : undefined;
    return item ? this.of(item, steps - 1) : { name: name?.toLowerCase(), components: [] };
  }

  member({ components }: ItemType, name: string | undefined): ItemType | undefined {
    const component = components.find(({ attributes }) => attributes.name === name);
    return component && this.of(component, MOST_STEPS);
  }

  private of(item: Element, steps: number): ItemType {
    const base = this.resolve(childOf(item, 'typeRef')?.text, steps);
    return {
      name: base.name,
      allowedValues: childOf(item, 'allowedValues') ?? childOf(item, 'typeConstraint') ?? base.allowedValues,
      components: [...childrenOf(item, 'itemComponent'), ...base.components],
    };
  }
}
