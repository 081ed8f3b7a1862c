import type { ListName } from '../collections/stored-record.ts';

export const SORT_FIELDS = ['date', 'title', 'vendor', 'reference', 'amount'] as const;
export type SortField = (typeof SORT_FIELDS)[number];

/** Which records are shown, and in what order. All of it is in the page's address. */
export interface View {
  list: ListName | 'all';
  /** Words, or `terms`. */
  q?: string;
  /** A connector's slug, or `import`. */
  source?: string;
  account?: string;
  /** Calendar days, both included. */
  from?: string;
  to?: string;
  /** Only the bills that need review. */
  review?: 'yes';
  /** With `-` in front for descending. */
  sort?: SortField | `-${SortField}`;
}

export const FILTERS = ['q', 'source', 'account', 'from', 'to', 'review'] as const;

/** The year, if the dates are just one. */
export function yearOf({ from, to }: View): string | undefined {
  const year = from?.slice(0, 4);
  return from === `${year}-01-01` && to === `${year}-12-31` ? year : undefined;
}

export function isFiltered(view: View): boolean {
  return FILTERS.some((name) => view[name]?.trim());
}
