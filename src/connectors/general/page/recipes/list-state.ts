// All that the pilot is told of a page's list, as a recipe reads it.

import type { Page, SiteRecipe } from '../../../../kit/index.ts';
import type { Adaptation, ListState } from '../../shared/page-api.ts';
import { needsDetails } from '../../shared/page-api.ts';
import { type BillOnPage, readBills } from '../bills/read-bills.ts';
import { findDateRange, readDateRange } from '../controls/date-range.ts';
import { readListCount } from '../controls/list-count.ts';
import { findClosedMenus, findViews } from '../controls/list-views.ts';
import { findNextPage, hasBlockedLoadMore } from '../controls/pagination.ts';
import { findStatementLinks } from '../controls/statement-links.ts';
import { hasUnsafeDocumentLink } from '../controls/unsafe-links.ts';
import { completeList } from '../data/complete-list.ts';
import { isFilteredOut } from '../navigation/surroundings.ts';
import { activitySincePress } from '../state/activity.ts';
import { detailsLinkOf, marksOf, sourceOf } from '../state/bill-details.ts';
import { detectEmptyList } from '../state/empty-list.ts';
import { invoicesInRow } from '../state/order-invoices.ts';
import { plainPageOf } from '../state/plain-page.ts';
import { isSignedIn } from '../state/signed-in.ts';
import { accountOf } from '../state/site-info.ts';
import type { PageText } from '../text/page-text.ts';
import { findValues } from '../values/find-values.ts';
import { adaptRecipe } from './adapt-recipe.ts';
import { earlierReadings } from './earlier-readings.ts';
import { importedButtonLabel } from './imported-button.ts';
import { dateOrderEvidenceOf } from './survey.ts';

/** What can change a page after it has loaded. */
const ACTIVE = 'script, iframe, frame, [onload], [onscroll], meta[http-equiv="refresh" i]';

export function rowIdsOf(rows: BillOnPage[]): string[] {
  const seen = new Map<string, number>();
  return rows.map(({ days, amount, reference, paper }) => {
    const id = JSON.stringify([days.dmy, days.mdy, amount, paper?.title ?? reference]);
    seen.set(id, (seen.get(id) ?? 0) + 1);
    return `${id} ${seen.get(id)}`;
  });
}

export function listStateOf(
  page: Page,
  pageText: PageText,
  given: SiteRecipe,
  adaptation?: Adaptation,
): ListState {
  const siteRecipe = adaptation ? adaptRecipe(pageText, given, adaptation) : given;
  const { rows, skipped } = readBills(pageText, siteRecipe);
  const boxes = rows.map(({ box }) => box);
  const ids = rowIdsOf(rows);
  const earlier = earlierReadings(pageText, siteRecipe, rows);
  const views = findViews(pageText, boxes);
  const range = findDateRange(pageText, boxes);
  const { total, isLast } = readListCount(pageText, boxes, views.length > 0 || range !== undefined);
  const next = isLast ? undefined : findNextPage(pageText, boxes);

  const { account, downloads } = siteRecipe.recipe;
  const activity = activitySincePress(pageText);
  const emptiness =
    rows.length === 0 ? detectEmptyList(pageText, activity.saysNothingCame) : undefined;
  return completeList(pageText, rows, {
    ...activity,
    saysEmpty: emptiness === 'said',
    isBlank: emptiness === 'blank' || (rows.length === 0 && !emptiness && isFilteredOut(pageText)),
    url: pageText.url,
    rows: rows.map((row, index) => {
      const { box: _, fields: __, link, ...bill } = row;
      return {
        ...bill,
        id: ids[index] as string,
        marks: marksOf(pageText, row),
        earlier: earlier[index],
        source: sourceOf(link),
        details: needsDetails(row) ? sourceOf(detailsLinkOf(pageText, row)) : undefined,
        invoices: invoicesInRow(pageText, row, siteRecipe),
        hasUnsafeLink: (!link && hasUnsafeDocumentLink(pageText, row.box)) || undefined,
      };
    }),
    skipped,
    dates: findValues(pageText).date.length,
    importedButton: importedButtonLabel(pageText, siteRecipe),
    evidence: dateOrderEvidenceOf(pageText, rows),
    account: account && accountOf(pageText, account),
    hasNextPage: next !== undefined,
    plain: plainPageOf(page.document, next),
    saysMore: isLast === false || (!isLast && hasBlockedLoadMore(pageText, boxes)),
    total,
    views: views.map(({ filter, name, text, url, isShown, isAll }) => ({
      filter,
      url,
      name,
      text,
      isShown,
      isAll,
    })),
    closedMenus: [...findClosedMenus(pageText, boxes).keys()],
    dateRange: range?.isUsable
      ? readDateRange(pageText, range, siteRecipe.recipe.dateOrder)
      : undefined,
    adapted: siteRecipe === given ? undefined : siteRecipe,
    loadedAt: performance.timeOrigin,
    isStatic: page.document.readyState === 'complete' && !page.document.querySelector(ACTIVE),
    statements: (downloads ? findStatementLinks(pageText, rows.length > 0) : []).map(
      ({ text, url }) => ({
        purpose: 'file',
        name: text,
        url,
      }),
    ),
    isSignedIn: isSignedIn(page, pageText),
  });
}
