// A link that is never followed, although a bill's document is likely to be behind it.

import { PAGE_WORDS } from '../../../../kit/index.ts';
import { isHarmfulLabel, leadsToPayment } from '../../shared/harmful-controls.ts';
import { anyOf, countWords } from '../../shared/words.ts';
import { memoize } from '../text/memoize.ts';
import type { Box, PageText } from '../text/page-text.ts';
import { isInHeaderOrFooter, rowAround } from '../text/page-text.ts';
import { addressShape, isDocumentAddress } from './addresses.ts';
import { type Control, controlsIn } from './controls.ts';
import { isOther } from './document-links.ts';
import { MANY, namesInvoiceOrReceipt, VIEW } from './document-words.ts';

/** An unpaid invoice's only link may say "Pay", at the kind of address where others say "View". */
export function hasUnsafeDocumentLink(pageText: PageText, row: Box): boolean {
  if (isRefusedRow(pageText, row)) return true;
  return controlsIn(pageText, row).some(
    ({ url, isHarmful, doesHarm }) =>
      url !== undefined &&
      isHarmful &&
      !doesHarm &&
      !leadsToPayment(url, pageText.url) &&
      addressShape(url) !== url &&
      viewingShapes(pageText).has(addressShape(url)),
  );
}

/** Its list's rows open when they are pressed, and a word in this one forbids that. */
function isRefusedRow(pageText: PageText, row: Box): boolean {
  const control = wholeControlOf(pageText, row);
  return Boolean(control?.isHarmful && row.parent && opensRows(row.parent, pageText));
}

function wholeControlOf(pageText: PageText, row: Box): Control | undefined {
  return controlsIn(pageText, row).find(({ isLarge }) => isLarge);
}

const opensRows = memoize((list: Box, pageText: PageText): boolean =>
  list.children.some((row) => wholeControlOf(pageText, row)?.isHarmful === false),
);

const viewingShapes = memoize(
  (pageText: PageText): Set<string> =>
    new Set(
      controlsIn(pageText, pageText.root).flatMap(({ url, names, isHarmful }) =>
        url && !isHarmful && names.some((name) => VIEW.test(name) || namesInvoiceOrReceipt(name))
          ? addressShape(url)
          : [],
      ),
    ),
);

const ELSEWHERE = anyOf(PAGE_WORDS.navigation.otherPages, PAGE_WORDS.pagination.previous, 'back');
const MAX_WORDS = 5;

/** The name of a control in a bill's details that seems to offer its document, and is not used. */
export function findUnusedDocumentControl(
  pageText: PageText,
  scope: Box,
  others: Box[],
): string | undefined {
  const offersDocument = (name: string): boolean =>
    (namesInvoiceOrReceipt(name) || /\bpdf\b/.test(name)) &&
    countWords(name) <= MAX_WORDS &&
    !(MANY.test(name) || ELSEWHERE.test(name) || isOther(name));
  // "Email invoice" is no way to it, whereas "Issue receipt" is if it leads to the receipt itself.
  const isAction = ({ names, url }: Control): boolean =>
    names.some(isHarmfulLabel) && !(url && isDocumentAddress(url, pageText.url));
  return controlsIn(pageText, scope)
    .filter((control) => control.names.some(offersDocument) && !isAction(control))
    .find(
      ({ url, element, box, isLarge, isHidden, isDisabled }) =>
        !(isLarge || isHidden || isDisabled || isInHeaderOrFooter(box) || rowAround(others, box)) &&
        !element.matches(
          'nav *, aside *, summary, [role="tab"], [onclick*="print()"], [href*="print()"], [href^="mailto:"]',
        ) &&
        (url === undefined || (url !== pageText.url && addressShape(url) !== url)),
    )?.text;
}
