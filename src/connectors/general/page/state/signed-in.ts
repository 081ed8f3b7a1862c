// Whether a page is one that a person who is signed in would see.

import {
  asksForPerson,
  isSignInAddress,
  PAGE_WORDS,
  type Page,
  wordsOf,
} from '../../../../kit/index.ts';
import { EXPIRED, oneOf } from '../../shared/words.ts';
import { controlsIn } from '../controls/controls.ts';
import { canSignOut } from '../controls/sign-out.ts';
import type { PageText } from '../text/page-text.ts';
import { findValues } from '../values/find-values.ts';
import { saysEmpty } from './empty-list.ts';

/** More dates and amounts than this are a list, whatever form stands beside it. */
const FEW_VALUES = 5;
const SIGN_IN = oneOf(PAGE_WORDS.signIn.links);

/** Nothing marks every signed-in page, so it is one that asks nothing of the person. */
export function isSignedIn(page: Page, pageText: PageText): boolean {
  if (hasSignInForm(pageText))
    return canSignOut(pageText) || findValues(pageText).datesAndAmounts.length > FEW_VALUES;
  // A page that was fetched and not run shows the words that its styles and scripts would hide.
  return !page.document.defaultView || !saysSignedOut(pageText);
}

export function showsSignedOut(pageText: PageText): boolean {
  const isOnlyForm =
    hasSignInForm(pageText) && !canSignOut(pageText) && findValues(pageText).date.length === 0;
  return isOnlyForm || saysSignedOut(pageText);
}

function hasSignInForm({ root, url }: PageText): boolean {
  const { ownerDocument } = root.element;
  return (
    asksForPerson(ownerDocument) ||
    (isSignInAddress(url) && ownerDocument.querySelector('input') !== null)
  );
}

/** A page with no bill on it says that the session is over, or offers only the way in. */
function saysSignedOut(pageText: PageText): boolean {
  if (findValues(pageText).date.length > 0) return false;
  if (pageText.text.split('\n').some((line) => EXPIRED.test(wordsOf(line)))) return true;
  const offersSignIn = controlsIn(pageText, pageText.root).some(
    ({ names, isHidden }) => !isHidden && names.some((name) => SIGN_IN.test(name)),
  );
  return offersSignIn && !canSignOut(pageText) && !saysEmpty(pageText);
}
