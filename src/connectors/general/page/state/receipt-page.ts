// Whether a page is the receipt of one bill, and its copy if it is.

import {
  copyPage,
  type PageCopy,
  parseAmount,
  type SiteRecipe,
  shortDigest,
  wordsOf,
} from '../../../../kit/index.ts';
import { isHarmfulAddress } from '../../shared/harmful-controls.ts';
import type { BillRow, CopyResources, ResourceRequest } from '../../shared/page-api.ts';
import { FAILURE } from '../../shared/words.ts';
import { readBills } from '../bills/read-bills.ts';
import { readDate } from '../bills/read-date.ts';
import { resolveUrl } from '../controls/addresses.ts';
import { controlsIn } from '../controls/controls.ts';
import { type Box, boxesIn, encloses, type PageText, textOf, within } from '../text/page-text.ts';
import { findValues, PLAIN_NUMBER } from '../values/find-values.ts';
import { bestCandidate } from '../values/row-fields.ts';
import { seriesIn } from './number-series.ts';
import { showsSignedOut } from './signed-in.ts';

const DIALOG = 'dialog, [role="dialog"], [class*="modal" i], [class*="drawer" i]';
const NOTICE = 'h1, h2, [role="alert"], [class*="error" i], [class*="alert-danger"]';
const MAX_RESOURCES = 24;

/**
 * Undefined if the page is no receipt of this row's. Without `resources`, it gives the style sheets
 * and images that the copy needs, if there are any.
 */
export function copyReceipt(
  pageText: PageText,
  siteRecipe: SiteRecipe,
  row: BillRow,
  resources: CopyResources | undefined,
): PageCopy | ResourceRequest[] | undefined {
  if (showsSignedOut(pageText)) return undefined;
  const listed = readBills(pageText, siteRecipe).rows.map(({ box }) => box);
  const parts = [DIALOG, 'main, [role="main"]'].flatMap((selector) =>
    pageText.boxes.filter(({ element }) => element.matches(selector)),
  );
  const root = [...parts, pageText.root].find(
    (box) =>
      listed.filter((each) => encloses(box, each)).length < 2 && isReceipt(pageText, box, row),
  );
  if (!root) return undefined;

  const actions = new Set(
    controlsIn(pageText, root)
      .filter(({ doesHarm, isLarge, url = '' }) => !isLarge && (doesHarm || /\.pdf$/i.test(url)))
      .map(({ element }) => element),
  );
  const needed = new Map<string, ResourceRequest>();
  const html = copyPage({
    root: root.element,
    title: `${siteRecipe.recipe.vendor} ${row.paper?.title ?? row.marks.join(' ')}`,
    keep: row.marks,
    leaveOut: (element) => actions.has(element),
    resource(address, kind) {
      const url = resolveUrl(pageText, root.element, address);
      const isOwn = url && new URL(url).origin === new URL(pageText.url).origin;
      if (!isOwn || isHarmfulAddress(url, pageText.url)) return undefined;
      if (needed.size < MAX_RESOURCES) needed.set(url, { url, kind });
      return resources?.[url];
    },
  });
  if (!resources && needed.size > 0) return [...needed.values()];
  // The time of day in a footer does not make another receipt, and a corrected sum does.
  return { html, edition: shortDigest(JSON.stringify([row.marks, sumsIn(pageText, root)])) };
}

function sumsIn(pageText: PageText, box: Box): number[] {
  return within(findValues(pageText).amount, box)
    .filter(({ weight }) => weight > PLAIN_NUMBER)
    .map(({ text }) => Math.abs(parseAmount(text, pageText)?.amount ?? 0));
}

/** It shows the bill's total, and its number or else its date. A pay slip's page shows its title. */
function isReceipt(pageText: PageText, box: Box, row: BillRow): boolean {
  const saysFailed = boxesIn(pageText, box).some(
    (each) => each.element.matches(NOTICE) && FAILURE.test(wordsOf(textOf(pageText, each))),
  );
  if (saysFailed || box.element.querySelector('[type="password"]')) return false;
  const { amount, isAmountDue, paper } = row;
  const sums = sumsIn(pageText, box);
  if (paper) {
    const isTitled = wordsOf(textOf(pageText, box)).includes(wordsOf(paper.title));
    return sums.length > 0 && (isTitled || hasDateOf(pageText, box, row));
  }
  // The list may give no total, or only what is left to pay.
  const hasTotal =
    amount === null || isAmountDue ? sums.length > 0 : sums.includes(Math.abs(amount));
  const [first, ...others] = row.reference ? seriesIn(pageText, box, row.reference) : [];
  if (!hasTotal || others.length > 1) return false;
  return first ? first === row.reference : hasDateOf(pageText, box, row);
}

/** The page's own date, and not the next bill's or an end of the period. */
function hasDateOf(pageText: PageText, box: Box, { days }: BillRow): boolean {
  const values = findValues(pageText);
  const date = bestCandidate(values, box, 'date');
  const read = date ? Object.values(readDate(values, date.value)) : [];
  return read.some((day) => day && (day === days.dmy || day === days.mdy));
}
