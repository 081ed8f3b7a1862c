// A link that is never followed, although a bill's document is likely to be behind it.

import { leadsToPayment } from '../../shared/harmful-controls.ts';
import { memoize } from '../text/memoize.ts';
import type { Box, PageText } from '../text/page-text.ts';
import { addressShape, type Control, controlsIn } from './controls.ts';
import { namesInvoiceOrReceipt, VIEW } from './document-words.ts';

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
