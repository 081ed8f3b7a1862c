import type { DateOrder } from './dates.ts';
import { canonicalJson } from './json.ts';
import { type JsonMigration, latestFormat } from './migrations.ts';
import type { Notice } from './notices.ts';

export const GENERAL = 'general';

/**
 * The steps from each format of a recipe to the next, oldest first. They run as a file is read. The
 * archive's `sites` hold recipes too, so a step here comes with one there that applies it.
 */
export const RECIPE_MIGRATIONS: readonly JsonMigration[] = [];

/** The version of a recipe, stored or exported. */
export const RECIPE_FORMAT = latestFormat(RECIPE_MIGRATIONS);

/** Where a value stands in a row, and what the page calls it there. */
export type Field = {
  selector: string;
  label?: string;
};

export type ListRecipe = {
  row: string;
  date: Field;
  amount?: Field;
  reference?: Field;
  /** Without it, each row's document is told by what its links and buttons say. */
  document?: Field;
};

/** How to read one site's billing page: selectors and words, and no code. */
export type Recipe = {
  format: number;
  site: string;
  vendor: string;
  /** The main list comes first. The others, such as unpaid bills, may come and go. */
  lists: ListRecipe[];
  dateOrder?: DateOrder;
  /** For amounts that show no currency, or a symbol that several share. */
  currency?: string;
  /** Where the page says who is signed in. */
  account?: string;
  /** The page offers statements or contacts as files. */
  downloads?: boolean;
};

/** The recipe is for a page without bills, from which each sync looks for the lists. */
export function isStartOnly({ lists, downloads }: Recipe): boolean {
  return lists.length === 0 && !downloads;
}

/** A recipe, and how far it is trusted. Only the person's own pointing vouches for a control. */
export type SiteRecipe = {
  recipe: Recipe;
  origin: RecipeOrigin;
  /** Given to a sync, which knows by them the bills that they saved. The oldest is first. */
  earlier?: EarlierRecipe[];
};

export type RecipeOrigin = 'found' | 'taught' | 'imported';

/** A recipe that was replaced or removed. A site's first one is revision 0. */
export type EarlierRecipe = { revision: number; recipe: Recipe; origin: RecipeOrigin };

/** Each is applied to every page that a sync reads. */
const EARLIER_RECIPES_KEPT = 4;

/** The revision of the recipe that follows some earlier ones. */
export function revisionOf({ earlier }: Pick<SiteRecipe, 'earlier'>): number {
  return (earlier?.at(-1)?.revision ?? -1) + 1;
}

/** The earlier recipes of a site whose recipe gives way to `next`, or to none. */
export function earlierRecipesAfter(
  { recipe: current, earlier }: { recipe?: SiteRecipe; earlier?: EarlierRecipe[] },
  next: SiteRecipe | undefined,
): EarlierRecipe[] | undefined {
  if (!current || canonicalJson(current.recipe.lists) === canonicalJson(next?.recipe.lists ?? null))
    return earlier;
  const { recipe, origin } = current;
  const replaced = { revision: revisionOf({ earlier }), recipe, origin };
  return [...(earlier ?? []), replaced].slice(-EARLIER_RECIPES_KEPT);
}

export interface PreviewRow {
  /** Both are given where day and month could be either way round. */
  days: Partial<Record<DateOrder, string>>;
  amount: number | null;
  currency: string | null;
  reference?: string;
  /** Only a paper has one. */
  title?: string;
  hasDocument: boolean;
}

/** What a recipe reads on the page in front of the person. */
export interface Preview extends SiteRecipe {
  rows: PreviewRow[];
  count: number;
  /** How many of them are papers, and not bills. */
  papers: number;
  /** There are further pages or years. */
  hasMore: boolean;
  /** What the statement and contact downloads are called. */
  downloads: string[];
  /** The likelier order of day and month. With `isOrderOpen`, the page does not prove it. */
  order?: DateOrder;
  isOrderOpen: boolean;
  /** What the page calls a button that an imported recipe names, and the person has not allowed. */
  button?: string;
  /** Other hosts that the documents are on. */
  hosts: string[];
  /** The page does not have the list. These are the names of the links in which Garner will look. */
  looksIn?: string[];
}

/** What the general connector makes of a page. */
export interface Survey {
  /** The site's recipe reads this page. */
  fits: boolean;
  /** What to show the person, unless the recipe fits or the page has no bills. */
  preview?: Preview;
  saysEmpty: boolean;
  /** Why the page was not read. */
  refusal?: Notice;
}
