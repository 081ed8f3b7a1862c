// What a press on a bill has brought up, and which of the documents there are its own.

import type { SiteRecipe } from '../../../../kit/index.ts';
import type { BillRow, DetailsState, DocumentSource } from '../../shared/page-api.ts';
import { type BillOnPage, readBills } from '../bills/read-bills.ts';
import {
  type DocumentLink,
  findDocumentLinks,
  findEmbeddedFiles,
} from '../controls/document-links.ts';
import { type Box, encloses, type PageText, selfAndAncestors, textOf } from '../text/page-text.ts';
import { findValues } from '../values/find-values.ts';
import { activitySincePress, wasShown } from './activity.ts';
import { saysEmpty } from './empty-list.ts';
import { showsSignedOut } from './signed-in.ts';

export function sourceOf(link: DocumentLink | undefined): DocumentSource | undefined {
  return link && { purpose: link.purpose, url: link.control.url };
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
  { marks }: BillRow,
): DocumentLink[] {
  const others = readBills(pageText, siteRecipe)
    .rows.map((row) => ({ box: row.box, marks: marksOf(pageText, row) }))
    .filter((row) => `${row.marks}` !== `${marks}`);
  const names = (box: Box, words: string[]): boolean =>
    words.every((word) => textOf(pageText, box).includes(word));
  return findDocumentLinks(pageText).filter(({ control: { box, element, isHidden } }) => {
    if (others.some((row) => encloses(row.box, box))) return false;
    const nearest = selfAndAncestors(box).find(
      (outer) => names(outer, marks) || others.some((row) => names(outer, row.marks)),
    );
    const isOwn = nearest !== undefined && names(nearest, marks);
    const isShared = nearest === undefined || others.some((row) => names(nearest, row.marks));
    return isOwn && !isShared ? true : (isOwn || !nearest) && !isHidden && !wasShown(element);
  });
}

export function detailsStateOf(
  pageText: PageText,
  links: DocumentLink[],
  { marks }: BillRow,
): DetailsState {
  const [embedded] = findEmbeddedFiles(pageText);
  return {
    ...activitySincePress(pageText),
    source: sourceOf(links[0]) ?? (embedded ? { purpose: 'document', url: embedded } : undefined),
    namesBill: marks.some((mark) => pageText.text.includes(mark)),
    isSignedOut: showsSignedOut(pageText),
    isBare: findValues(pageText).datesAndAmounts.length === 0 && !saysEmpty(pageText),
  };
}
