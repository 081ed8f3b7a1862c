// What the general connector makes of the page in front of the person. It only reads.

import {
  hostsOfDocument,
  isStartOnly,
  type ListRecipe,
  type Preview,
  RECIPE_FORMAT,
  type SiteRecipe,
  type Survey,
  siteOf,
} from '../../../../kit/index.ts';
import {
  type DateOrderEvidence,
  isAmbiguous,
  likelyOrder,
  provenOrder,
} from '../../shared/date-order.ts';
import { isDocument } from '../../shared/page-api.ts';
import { findBillLists } from '../bills/find-bill-lists.ts';
import { type BillOnPage, readBills } from '../bills/read-bills.ts';
import { readDate } from '../bills/read-date.ts';
import { findClosedMenus, findViews } from '../controls/list-views.ts';
import { findNextPage } from '../controls/pagination.ts';
import { findStatementLinks } from '../controls/statement-links.ts';
import { isFilteredOut } from '../navigation/surroundings.ts';
import { detectEmptyList } from '../state/empty-list.ts';
import { accountSelectorOf, vendorOf } from '../state/site-info.ts';
import { type PageText, within } from '../text/page-text.ts';
import { findValues } from '../values/find-values.ts';
import { checkRecipe } from './recipe-check.ts';
import { whereToLook } from './where-to-look.ts';

const ROWS_PREVIEWED = 4;

/** A recipe around some lists, with what else the page says. */
export function draftRecipe(
  pageText: PageText,
  lists: ListRecipe[],
  origin: SiteRecipe['origin'],
): SiteRecipe {
  const recipe = {
    format: RECIPE_FORMAT,
    site: siteOf(pageText.url),
    vendor: vendorOf(pageText),
    lists,
  } as const;
  const { rows } = readBills(pageText, { recipe, origin });
  const account = accountSelectorOf(
    pageText,
    rows.map(({ box }) => box),
  );
  const dateOrder = provenOrder(dateOrderEvidenceOf(pageText, rows));
  const downloads = findStatementLinks(pageText, rows.length > 0).length > 0;
  return {
    recipe: {
      ...recipe,
      ...(dateOrder && { dateOrder }),
      ...(account && { account }),
      ...(downloads && { downloads }),
    },
    origin,
  };
}

export function dateOrderEvidenceOf(pageText: PageText, rows: BillOnPage[]): DateOrderEvidence {
  const values = findValues(pageText);
  const others = rows.flatMap(({ box, fields }) =>
    within(values.date, box).filter((date) => !date.lacks && !fields.includes(date)),
  );
  return {
    column: rows.map(({ days }) => days),
    others: others.map((date) => readDate(values, date)),
    locale: pageText.locale,
    currency: rows[0]?.currency ?? null,
  };
}

/** The first rows, with at least one bill and one paper where the page has both. */
function sampleOf(rows: BillOnPage[]): BillOnPage[] {
  const first = rows.slice(0, ROWS_PREVIEWED);
  const other = rows.find(({ paper }) => !paper !== !first[0]?.paper);
  return other && !first.includes(other) ? first.with(-1, other) : first;
}

export function previewOf(pageText: PageText, siteRecipe: SiteRecipe): Preview | undefined {
  const { rows: all } = readBills(pageText, siteRecipe);
  const boxes = all.map(({ box }) => box);
  const rows = all.filter(({ paper }) => !paper?.isLeftOut);
  const downloads = siteRecipe.recipe.downloads
    ? findStatementLinks(pageText, rows.length > 0)
    : [];
  if (rows.length + downloads.length === 0) return undefined;
  const hosts = [...rows.map(({ link }) => link?.control), ...downloads].flatMap((control) =>
    control?.url ? hostsOfDocument(control.url) : [],
  );
  return {
    ...siteRecipe,
    rows: sampleOf(rows).map(({ days, amount, currency, reference, link, paper }) => ({
      days,
      ...(paper ? { amount: null, title: paper.title } : { amount, reference }),
      currency,
      hasDocument: isDocument(link),
    })),
    count: rows.length,
    papers: rows.filter(({ paper }) => paper).length,
    hasMore:
      rows.length > 0 &&
      (findNextPage(pageText, boxes) !== undefined ||
        findClosedMenus(pageText, boxes).size > 0 ||
        findViews(pageText, boxes).some(({ isShown }) => !isShown)),
    downloads: downloads.map(({ text, names }) => text || names.join(' ')),
    order: siteRecipe.recipe.dateOrder ?? likelyOrder(dateOrderEvidenceOf(pageText, rows)),
    isOrderOpen: !siteRecipe.recipe.dateOrder && rows.some(({ days }) => isAmbiguous(days)),
    hosts: [...new Set(hosts)].filter((host) => host !== new URL(pageText.url).host),
  };
}

/** The preview of a sync that starts on a page without the list, and has to find it. */
function startOnlyPreview(pageText: PageText, looksIn: string[]): Preview {
  const { recipe, origin } = draftRecipe(pageText, [], 'found');
  const { downloads: _, ...withoutFiles } = recipe;
  const nothing = { rows: [], count: 0, papers: 0, downloads: [], hosts: [] };
  return { recipe: withoutFiles, origin, ...nothing, hasMore: true, isOrderOpen: false, looksIn };
}

/** With `isInDirectory`, Garner knows an address at which the site lists its bills. */
export function survey(
  pageText: PageText,
  known: SiteRecipe | undefined,
  isInDirectory = false,
): Survey {
  const fit = known && !isStartOnly(known.recipe) ? checkRecipe(pageText, known) : undefined;
  const siteRecipe = fit ?? draftRecipe(pageText, findBillLists(pageText), 'found');
  const rows = readBills(pageText, siteRecipe).rows.map(({ box }) => box);
  const preview = previewOf(pageText, siteRecipe);
  const hasFiles = rows.length === 0 && preview !== undefined;
  const looksIn = fit || hasFiles ? undefined : whereToLook(pageText, rows, isInDirectory);
  return {
    fits: fit !== undefined,
    preview: looksIn ? startOnlyPreview(pageText, looksIn) : preview,
    saysEmpty:
      detectEmptyList(pageText) !== undefined || (rows.length === 0 && isFilteredOut(pageText)),
  };
}
