// What the general connector makes of the page in front of the person. It only reads.

import {
  type ListRecipe,
  type Preview,
  RECIPE_FORMAT,
  type SiteRecipe,
  type Survey,
  siteOf,
} from '../../kit/index.ts';
import { daysOf, isAmbiguous, likelyOrder, type OrderClues, provenOrder } from './days.ts';
import { isDocument } from './documents.ts';
import { emptinessOf } from './emptiness.ts';
import { findLists } from './finding.ts';
import { fitted } from './fitting.ts';
import { turnOf } from './paging.ts';
import { type ReadRow, read } from './reading.ts';
import { type Sheet, within } from './sheet.ts';
import { accountSelectorOf, vendorOf } from './site.ts';
import { statementsIn } from './statements.ts';
import { valuesOf } from './values.ts';
import { viewsOf, yearMenuOf } from './views.ts';

const ROWS_PREVIEWED = 4;

/** A recipe around some lists, with what else the page says. */
export function draftOf(
  sheet: Sheet,
  lists: ListRecipe[],
  origin: SiteRecipe['origin'],
): SiteRecipe {
  const recipe = {
    format: RECIPE_FORMAT,
    site: siteOf(sheet.url),
    vendor: vendorOf(sheet),
    lists,
  } as const;
  const { rows } = read(sheet, { recipe, origin });
  const account = accountSelectorOf(
    sheet,
    rows.map(({ box }) => box),
  );
  const dateOrder = provenOrder(cluesOf(sheet, rows));
  const downloads = statementsIn(sheet, rows.length > 0).length > 0;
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

export function cluesOf(sheet: Sheet, rows: ReadRow[]): OrderClues {
  const values = valuesOf(sheet);
  const others = rows.flatMap(({ box, fields }) =>
    within(values.date, box).filter((date) => !date.lacks && !fields.includes(date)),
  );
  return {
    column: rows.map(({ days }) => days),
    others: others.map((date) => daysOf(values, date)),
    locale: sheet.locale,
    currency: rows[0]?.currency ?? null,
  };
}

export function previewOf(sheet: Sheet, given: SiteRecipe): Preview | undefined {
  const { rows } = read(sheet, given);
  const boxes = rows.map(({ box }) => box);
  const downloads = given.recipe.downloads ? statementsIn(sheet, rows.length > 0) : [];
  if (rows.length + downloads.length === 0) return undefined;
  const hosts = [...rows.map(({ lead }) => lead?.control), ...downloads].flatMap((control) =>
    control?.url ? new URL(control.url).host : [],
  );
  return {
    ...given,
    rows: rows.slice(0, ROWS_PREVIEWED).map(({ days, amount, currency, reference, lead }) => ({
      days,
      amount,
      currency,
      reference,
      hasDocument: isDocument(lead),
    })),
    count: rows.length,
    hasMore:
      rows.length > 0 &&
      Boolean(
        turnOf(sheet, boxes) ??
          yearMenuOf(sheet, boxes) ??
          viewsOf(sheet, boxes).some(({ isShown }) => !isShown),
      ),
    downloads: downloads.map(({ text, names }) => text || names.join(' ')),
    order: given.recipe.dateOrder ?? likelyOrder(cluesOf(sheet, rows)),
    isOrderOpen: !given.recipe.dateOrder && rows.some(({ days }) => isAmbiguous(days)),
    hosts: [...new Set(hosts)].filter((host) => host !== new URL(sheet.url).host),
  };
}

export function survey(sheet: Sheet, known: SiteRecipe | undefined): Survey {
  const fit = known && fitted(sheet, known);
  return {
    fits: fit !== undefined,
    preview: previewOf(sheet, fit ?? draftOf(sheet, findLists(sheet), 'found')),
    saysEmpty: emptinessOf(sheet) !== undefined,
  };
}
