import { z } from 'zod';
import { LIMITS } from '../limits.js';
import type { Page } from '../route.js';
import { wholeNumberParam } from './common.js';

export interface Ordering<Field extends string = string> {
  readonly field: Field;
  readonly descending: boolean;
}

export interface Paging<Field extends string = string> {
  readonly page: number;
  readonly limit: number;
  readonly sort: readonly Ordering<Field>[];
  readonly skip?: number;
}

type Shape = Readonly<Record<string, z.ZodType>>;

export interface Filtered<Filters extends Shape> {
  readonly filter: { readonly [Name in keyof Filters]?: z.output<Filters[Name]> };
}

type FilterInput<Filters extends Shape> = {
  [Name in keyof Filters & string as `filter[${Name}]`]?: z.input<Filters[Name]>;
};

export interface ListQuery<Filters extends Shape, Field extends string> extends Paging<Field>, Filtered<Filters> {}

export type ListInput<Filters extends Shape> = {
  page?: number | string;
  limit?: number | string;
  sort?: string;
  skip?: number | string;
} & FilterInput<Filters>;

interface ListOptions<Filters extends Shape, Field extends string> {
  readonly filters: Filters;
  readonly sortable: readonly Field[];
  readonly defaultSort: NoInfer<Field | `-${Field}`>;
  /** Its items may be so large that a page has to come in parts. */
  readonly hasLargeItems?: true;
}

export const pageParams = {
  page: wholeNumberParam(1).default(1),
  limit: wholeNumberParam(1, LIMITS.pageSize).default(20),
};

const skipParam = wholeNumberParam(0, LIMITS.pageSize)
  .optional()
  .describe(
    'Leaves out so many items of the page. A page that is too large ends early, and gives this as `meta.nextSkip`.',
  );

/** The `page`, `limit`, `sort` and `filter[name]` parameters of a list. Any other parameter is refused. */
export function listQuery<Filters extends Shape, const Field extends string>(
  options: ListOptions<Filters, Field>,
): z.ZodType<ListQuery<Filters, Field>, ListInput<Filters>> {
  const paging = { ...pageParams, sort: sortParam(options.sortable).prefault(options.defaultSort) };
  return filterQuery(options.filters, options.hasLargeItems ? { ...paging, skip: skipParam } : paging);
}

type FilterQuery<Filters extends Shape, Others extends Shape> = z.ZodType<
  z.output<z.ZodObject<Others>> & Filtered<Filters>,
  z.input<z.ZodObject<Others>> & FilterInput<Filters>
>;

/** `filter[name]` parameters, gathered under `filter`, beside some others. */
export function filterQuery<Filters extends Shape, Others extends Shape>(
  filters: Filters,
  others: Others,
): FilterQuery<Filters, Others> {
  const named = Object.entries(filters).map(([name, filter]) => [`filter[${name}]`, filter.optional()] as const);
  const shape: Shape = { ...others, ...Object.fromEntries(named) };
  const schema: z.ZodType = z.strictObject(shape).transform((given) => ({
    ...Object.fromEntries(Object.keys(others).map((name) => [name, given[name]])),
    filter: Object.fromEntries(
      Object.keys(filters).flatMap((name) => (`filter[${name}]` in given ? [[name, given[`filter[${name}]`]]] : [])),
    ),
  }));
  // The keys are computed, which is beyond what zod can infer.
  return schema as FilterQuery<Filters, Others>;
}

/** Every list with a time sorts by `createdAt`, whichever of these it calls that time. */
const TIME_FIELDS = ['createdAt', 'time', 'generatedAt', 'updatedAt'];

export function sortParam<Field extends string>(sortable: readonly Field[]): z.ZodType<Ordering<Field>[], string> {
  const fields = new Map<string, Field>(sortable.map((field) => [field, field]));
  const time = TIME_FIELDS.map((name) => fields.get(name)).find((field) => field !== undefined);
  if (time !== undefined) fields.set('createdAt', time);
  const names = [...fields.keys()].join(', ');
  return z
    .string()
    .describe(`Comma-separated, with - for descending: ${names}.`)
    .transform((text, context) =>
      text.split(',').flatMap((term) => {
        const name = term.trim().replace(/^-/, '');
        const field = fields.get(name);
        if (field !== undefined) return [{ field, descending: term.trim().startsWith('-') }];
        context.addIssue(`Cannot sort by "${name}". Choose from: ${names}`);
        return [];
      }),
    );
}

export function offsetOf({ page, limit }: Pick<Paging, 'page' | 'limit'>): number {
  return (page - 1) * limit;
}

const collator = new Intl.Collator('en', { numeric: true });

/** Sorts and pages a list that is already in memory. */
export function pageOf<Field extends string, Item extends Readonly<Record<Field, unknown>>>(
  items: readonly Item[],
  paging: Paging<Field>,
): Page<Item> {
  const sorted = items.toSorted((a, b) => {
    for (const { field, descending } of paging.sort) {
      const order = collator.compare(String(a[field]), String(b[field]));
      if (order !== 0) return descending ? -order : order;
    }
    return 0;
  });
  return { items: sorted.slice(offsetOf(paging), offsetOf(paging) + paging.limit), total: items.length };
}

export function mapPage<From, To>({ items, ...rest }: Page<From>, convert: (item: From) => To): Page<To> {
  return { items: items.map(convert), ...rest };
}
