// Whether a page is one that a person who is signed in would see.

import { asksForPerson, isSignInAddress, type Page } from '../../kit/index.ts';
import { controlsIn } from './controls.ts';
import { saysEmpty } from './emptiness.ts';
import { type Sheet, sheetOf } from './sheet.ts';
import { valuesOf } from './values.ts';
import { EXPIRED, SIGN_IN, SIGN_OUT, wordsOf } from './words.ts';

/** More dates and amounts than this are a list, whatever form stands beside it. */
const FEW_VALUES = 5;

/** Nothing marks every signed-in page, so it is one that asks nothing of the person. */
export function isSignedIn(page: Page, sheet: Sheet = sheetOf(page.document, page.url)): boolean {
  if (hasSignInForm(sheet)) return canSignOut(sheet) || valuesOf(sheet).marked.length > FEW_VALUES;
  // A page that was fetched and not run shows the words that its styles and scripts would hide.
  return !page.document.defaultView || !saysSignedOut(sheet);
}

export function showsSignedOut(sheet: Sheet): boolean {
  const isOnlyForm =
    hasSignInForm(sheet) && !canSignOut(sheet) && valuesOf(sheet).date.length === 0;
  return isOnlyForm || saysSignedOut(sheet);
}

function hasSignInForm({ root, url }: Sheet): boolean {
  const { ownerDocument } = root.element;
  return (
    asksForPerson(ownerDocument) ||
    (isSignInAddress(url) && ownerDocument.querySelector('input') !== null)
  );
}

function canSignOut({ root }: Sheet): boolean {
  return [...root.element.querySelectorAll('a, button')].some((control) =>
    SIGN_OUT.test(wordsOf(control.textContent)),
  );
}

/** A page with no bill on it says that the session is over, or offers only the way in. */
function saysSignedOut(sheet: Sheet): boolean {
  if (valuesOf(sheet).date.length > 0) return false;
  if (sheet.text.split('\n').some((line) => EXPIRED.test(wordsOf(line)))) return true;
  const offersSignIn = controlsIn(sheet, sheet.root).some(
    ({ names, isHidden }) => !isHidden && names.some((name) => SIGN_IN.test(name)),
  );
  return offersSignIn && !canSignOut(sheet) && !saysEmpty(sheet);
}
