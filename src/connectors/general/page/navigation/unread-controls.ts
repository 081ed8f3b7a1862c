// The controls that Garner left alone for want of words, and that may lead to more bills or to
// their documents.

import { PAGE_WORDS } from '../../../../kit/index.ts';
import { isHarmfulLabel } from '../../shared/harmful-controls.ts';
import { isDocument } from '../../shared/page-api.ts';
import { anyOf } from '../../shared/words.ts';
import { type Control, controlLabel, controlsIn } from '../controls/controls.ts';
import { findDocumentLink, isOther } from '../controls/document-links.ts';
import { isUnderstood } from '../controls/known-words.ts';
import { saysDocument } from '../controls/link-purposes.ts';
import { distanceFrom } from '../controls/pagination.ts';
import { fileLinksIn } from '../papers/paper-links.ts';
import { languagesOf } from '../text/page-language.ts';
import type { Box, PageText } from '../text/page-text.ts';
import { findValues } from '../values/find-values.ts';
import { moneyIn } from '../values/row-fields.ts';

/** How far below a list, in characters, its "Next" or "Load more" may stand. */
const BELOW = 80;
/** So many rows show what all have. */
const SAMPLE = 5;

const KNOWN_ELSEWHERE = anyOf(
  PAGE_WORDS.navigation.otherPages,
  PAGE_WORDS.navigation.changes,
  PAGE_WORDS.bills.usage,
);

/** Where no row leads anywhere, a control that most of them repeat may be the way to their documents. */
export function findUnreadRowControls(pageText: PageText, rows: Box[]): Control[] {
  const sample = rows.slice(0, SAMPLE);
  if (
    languagesOf(pageText).length === 0 ||
    sample.some((row) => findDocumentLink(pageText, row) ?? fileLinksIn(pageText, row)[0])
  )
    return [];
  const mayBeDocument = ({
    names,
    text,
    isDisabled,
    isLarge,
    isHarmful,
    element,
  }: Control): boolean =>
    !/^[×✕]$/.test(text) &&
    !(isDisabled || isLarge || element.matches('[href^="mailto:" i], [href^="tel:" i], label')) &&
    !names.some((name) => isHarmfulLabel(name) || isOther(name) || KNOWN_ELSEWHERE.test(name)) &&
    // Its markup is harmful, and only its label tells that this may be by chance.
    (!isHarmful || names.some(saysDocument));
  const unread = sample
    .filter((row) => moneyIn(findValues(pageText), row).length > 0)
    .flatMap((row) => controlsIn(pageText, row).filter(mayBeDocument));
  return [...Map.groupBy(unread, controlLabel).values()].flatMap((alike) =>
    2 * alike.length > sample.length ? alike.slice(0, 1) : [],
  );
}

/** In a language without words. `near` are the unused controls by the list. */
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
