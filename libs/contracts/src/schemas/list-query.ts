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
}

type Shape = Readonly<Record<string, z.ZodType>>;

export interface ListQuery<Filters extends Shape, Field extends string> extends Paging<Field> {
  readonly filter: { readonly [Name in keyof Filters]?: z.output<Filters[Name]> };
}

export type ListInput<Filters extends Shape> = { page?: number; limit?: number; sort?: string } & {
  [Name in keyof Filters & string as `filter[${Name}]`]?: z.input<Filters[Name]>;
};

interface ListOptions<Filters extends Shape, Field extends string> {
  readonly filters: Filters;
  readonly sortable: readonly Field[];
  readonly defaultSort: NoInfer<Field | `-${Field}`>;
}

/** The `page`, `limit`, `sort` and `filter[name]` parameters of a list. Any other parameter is refused. */
export function listQuery<Filters extends Shape, const Field extends string>(
  options: ListOptions<Filters, Field>,
): z.ZodType<ListQuery<Filters, Field>, ListInput<Filters>> {
  const filters = Object.entries(options.filters);
  const schema: z.ZodType = z
    .strictObject({
      page: wholeNumberParam(1).default(1),
      limit: wholeNumberParam(1, LIMITS.pageSize).default(20),
      sort: sortParam(options.sortable).prefault(options.defaultSort),
      ...Object.fromEntries(filters.map(([name, filter]) => [`filter[${name}]`, filter.optional()])),
    })
    .transform(({ page, limit, sort, ...given }) => ({
      page,
      limit,
      sort,
      filter: Object.fromEntries(Object.entries(given).map(([key, value]) => [key.slice('filter['.length, -1), value])),
    }));
  // The keys are computed, which is beyond what zod can infer.
  return schema as z.ZodType<ListQuery<Filters, Field>, ListInput<Filters>>;
}

function sortParam<Field extends string>(sortable: readonly Field[]): z.ZodType<Ordering<Field>[], string> {
  return z
    .string()
    .describe(`Comma-separated, with - for descending: ${sortable.join(', ')}.`)
    .transform((text, context) =>
      text.split(',').flatMap((term) => {
        const name = term.trim().replace(/^-/, '');
        const field = sortable.find((candidate) => candidate === name);
        if (field !== undefined) return [{ field, descending: term.trim().startsWith('-') }];
        context.addIssue(`Cannot sort by "${name}". Choose from: ${sortable.join(', ')}`);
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

export function mapPage<From, To>({ items, total }: Page<From>, convert: (item: From) => To): Page<To> {
  return { items: items.map(convert), total };
}
