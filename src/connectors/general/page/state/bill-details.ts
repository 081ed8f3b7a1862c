// What a press on a bill has brought up, and which of the documents there are its own.

import type { SiteRecipe } from '../../../../kit/index.ts';
import {
  type BillRow,
  type DetailsState,
  type DocumentSource,
  isDocument,
  lacksTotal,
} from '../../shared/page-api.ts';
import { type BillOnPage, readBills } from '../bills/read-bills.ts';
import {
  type DocumentLink,
  findDocumentLinks,
  findEmbeddedFiles,
  findRowLinks,
} from '../controls/document-links.ts';
import { findUnusedDocumentControl } from '../controls/unsafe-links.ts';
import { attachmentsIn } from '../papers/paper-links.ts';
import { memoize } from '../text/memoize.ts';
import {
  type Box,
  encloses,
  type PageText,
  rowAround,
  rowsIn,
  selfAndAncestors,
  textOf,
} from '../text/page-text.ts';
import { findValues } from '../values/find-values.ts';
import { activitySincePress, wasShown } from './activity.ts';
import { DIALOG, type ListedRows, totalInDetails } from './details-total.ts';
import { saysEmpty } from './empty-list.ts';
import { issueDateIn } from './issue-date.ts';
import { invoiceDateIn, invoicesOf, numberInDetails, orderTabsOf } from './order-invoices.ts';
import { namesBill, otherBillsOn } from './other-bills.ts';
import { showsSignedOut } from './signed-in.ts';

export function sourceOf(link: DocumentLink | undefined): DocumentSource | undefined {
  return link && { purpose: link.purpose, url: link.control.url };
}

/** A second control of a row whose best one leads straight to its document. */
export function detailsLinkOf(
  pageText: PageText,
  { box, reference, link }: BillOnPage,
): DocumentLink | undefined {
  if (!isDocument(link)) return undefined;
  return findRowLinks(pageText, box, reference).find(({ purpose }) => purpose === 'detail');
}

export function marksOf(pageText: PageText, { reference, fields }: BillOnPage): string[] {
  return reference ? [reference] : fields.map((field) => textOf(pageText, field));
}

/**
 * The documents of one bill among what a press has brought up. One counts if the nearest text
 * that names any bill names this one, or if it is new and nothing says that it is another's.
 */
export function documentsFor(
  pageText: PageText,
  siteRecipe: SiteRecipe,
  bill: BillRow,
): DocumentLink[] {
  const { others, otherMarks } = listedRowsOf(pageText, siteRecipe, bill);
  const namesOwn = memoize((box: Box): boolean => namesBill(pageText, box, bill.marks));
  const namesOther = memoize(
    (box: Box): boolean =>
      rowsIn(others, box).length > 0 || otherMarks.some((marks) => namesBill(pageText, box, marks)),
  );
  return findDocumentLinks(pageText).filter(({ control: { box, element, isHidden } }) => {
    if (rowAround(others, box)) return false;
    const outers = selfAndAncestors(box);
    const own = outers.find((outer) => namesOwn(outer));
    if (own && !namesOther(own)) return true;
    if (isHidden || wasShown(element)) return false;
    const nearest = outers.find((outer) => namesOwn(outer) || namesOther(outer));
    return nearest === undefined || nearest === own;
  });
}

/** The list's rows where it is still on show, and else those that stand beside the details. */
function listedRowsOf(
  pageText: PageText,
  siteRecipe: SiteRecipe,
  bill: BillRow,
): ListedRows & { otherMarks: string[][] } {
  const { rows } = readBills(pageText, siteRecipe);
  const isOwn = (row: BillOnPage): boolean => `${marksOf(pageText, row)}` === `${bill.marks}`;
  const others = rows.filter((row) => !isOwn(row)).sort((a, b) => a.box.index - b.box.index);
  return {
    own: rows.find(isOwn)?.box,
    others: others.length > 0 ? others.map(({ box }) => box) : otherBillsOn(pageText, bill),
    otherMarks: others.map((row) => marksOf(pageText, row)),
  };
}

/** What a press has brought up in the tab. */
export function detailsInTab(
  pageText: PageText,
  siteRecipe: SiteRecipe,
  bill: BillRow,
): DetailsState {
  const { currency } = siteRecipe.recipe;
  const listed = listedRowsOf(pageText, siteRecipe, bill);
  // Beside the list, only what the press has brought up speaks of this bill.
  const scope = listed.own ? openedFor(pageText, bill, listed.own) : pageText.root;
  return {
    ...detailsStateOf(
      pageText,
      documentsFor(pageText, siteRecipe, bill),
      bill,
      () => scope && findUnusedDocumentControl(pageText, scope, listed.others),
    ),
    ...(scope && statedIn(pageText, scope, bill, listed.others)),
    total: lacksTotal(bill) ? totalInDetails(pageText, bill, listed, currency) : undefined,
  };
}

/** A panel in the bill's own row, or a dialog, need not repeat what the row says. */
function openedFor(pageText: PageText, { marks }: BillRow, row: Box): Box | undefined {
  const opened = pageText.boxes.filter(({ element }) => !wasShown(element));
  const isItsOwn = (box: Box): boolean =>
    box.end > box.start &&
    (box.element.matches(DIALOG) ||
      encloses(row, box) ||
      [box.index, box.parent?.index].includes(row.last + 1));
  const own = opened.find((box) => namesBill(pageText, box, marks)) ?? opened.find(isItsOwn);
  // Its lines may have been put straight into an element that was there, and empty.
  const { parent } = own ?? {};
  return parent?.children.every(({ element }) => !wasShown(element)) && parent.index > row.index
    ? parent
    : own;
}

/** A detail page as the server sent it. */
export function fetchedDetails(
  pageText: PageText,
  { recipe }: SiteRecipe,
  bill: BillRow,
): DetailsState {
  const others = otherBillsOn(pageText, bill);
  // A paper's own page has its title or its date, and may call its file anything.
  const isOwn =
    bill.paper &&
    others.length === 0 &&
    [bill.paper.title, ...bill.marks].some((mark) => pageText.text.includes(mark));
  const links = [...(isOwn ? attachmentsIn(pageText) : []), ...findDocumentLinks(pageText)].filter(
    ({ control }) => !rowAround(others, control.box),
  );
  const own = ownRowAmong(pageText, others, bill);
  return {
    ...detailsStateOf(pageText, links, bill, () =>
      findUnusedDocumentControl(pageText, pageText.root, others),
    ),
    ...statedIn(pageText, pageText.root, bill, others),
    tabs: bill.orderRef ? [] : orderTabsOf(pageText, bill),
    caught: undefined,
    total: lacksTotal(bill)
      ? totalInDetails(pageText, bill, { own, others }, recipe.currency)
      : undefined,
  };
}

function statedIn(
  pageText: PageText,
  scope: Box,
  bill: BillRow,
  others: Box[],
): Pick<DetailsState, 'number' | 'days' | 'invoices'> {
  // Details print a date their own way, so one of a bill's marks will do where it has no number.
  const isOwn =
    bill.marks.some((mark) => namesBill(pageText, scope, [mark])) ||
    (scope !== pageText.root && !bill.reference);
  if (bill.paper || !isOwn) return {};
  if (bill.orderRef) return { days: invoiceDateIn(findValues(pageText), scope) };
  const days = bill.otherDay ? issueDateIn(findValues(pageText), scope, bill, others) : undefined;
  if (!bill.reference) return { days, number: numberInDetails(pageText, scope, others) };
  return { days, invoices: invoicesOf(pageText, scope, bill, others) };
}

/** The bill's own row, where the page lists it with the others. */
function ownRowAmong(pageText: PageText, others: Box[], { marks }: BillRow): Box | undefined {
  return [...new Set(others.map(({ parent }) => parent))]
    .flatMap((list) => list?.children ?? [])
    .find(
      (row) =>
        row.element.localName === others[0]?.element.localName && namesBill(pageText, row, marks),
    );
}

function detailsStateOf(
  pageText: PageText,
  links: DocumentLink[],
  { marks }: BillRow,
  unusedIn: () => string | undefined,
): DetailsState {
  const [link] = links;
  // The button that was pressed is still there, and the frame that it has opened comes first.
  const isPressed = link && !link.control.url && wasShown(link.control.element);
  const [embedded] =
    link && !isPressed ? [] : findEmbeddedFiles(pageText, (frame) => !link || !wasShown(frame));
  return {
    ...activitySincePress(pageText),
    source: embedded ? { purpose: 'document', url: embedded } : sourceOf(link),
    unusedControl: link || embedded ? undefined : unusedIn(),
    namesBill: marks.some((mark) => pageText.text.includes(mark)),
    isSignedOut: showsSignedOut(pageText),
    isBare: findValues(pageText).datesAndAmounts.length === 0 && !saysEmpty(pageText),
  };
}
