// The way to sign out, which only the pages of an account have.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { anyOf } from '../../shared/words.ts';
import type { PageText } from '../text/page-text.ts';

const SIGN_OUT = anyOf(PAGE_WORDS.harmful.signOut);

export function canSignOut({ root }: PageText): boolean {
  return [...root.element.querySelectorAll('a, button')].some((control) =>
    // It may be only an icon.
    [
      control.textContent,
      ...['href', 'title', 'aria-label'].map((name) => control.getAttribute(name)),
    ].some((text) => SIGN_OUT.test(wordsOf(text ?? ''))),
  );
}
