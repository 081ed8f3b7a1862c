// On a page whose language Garner has no words for, the controls that it left alone and that may
// lead to more bills or to their documents.

import { isDocument } from '../../shared/page-api.ts';
import { type Control, controlsIn } from '../controls/controls.ts';
import { findDocumentLink } from '../controls/document-links.ts';
import { isUnderstood } from '../controls/known-words.ts';
import { distanceFrom } from '../controls/pagination.ts';
import { languagesOf } from '../text/page-language.ts';
import type { Box, PageText } from '../text/page-text.ts';

/** How far below a list, in characters, its "Next" or "Load more" may stand. */
const BELOW = 80;
/** So many rows show what all have. */
const SAMPLE = 5;

/** `near` are the unused controls by the list. */
export function findUnreadControls(
  pageText: PageText,
  rows: Box[],
  near: Control[],
  hasPager: boolean,
): Control[] {
  const last = rows.at(-1);
  if (!last || languagesOf(pageText).length > 0) return [];
  const isUnread = (control: Control): boolean =>
    !control.isHarmful && !control.isDisabled && !isUnderstood(pageText, control);
  const here = new URL(pageText.url).pathname.replace(/\/(?:page\/)?\d*$/, '');
  // On the last page, the links that are left lead back.
  const isPaged = hasPager || near.some(({ text }) => /^\d{1,3}$/.test(text));
  const mayLeadOn = ({ box, url, names }: Control): boolean =>
    names.some((name) => /\b(?:19|20)\d\d\b/.test(name)) ||
    (!isPaged &&
      box.index > last.last &&
      distanceFrom(rows, box) <= BELOW &&
      (!url || new URL(url).pathname.startsWith(here)));

  const sample = rows.slice(0, SAMPLE);
  const hasDocuments = sample.some((row) => isDocument(findDocumentLink(pageText, row)));
  const inRows = hasDocuments ? [] : controlsIn(pageText, sample[0] as Box);
  return [...near.filter(mayLeadOn), ...inRows].filter(isUnread);
}
