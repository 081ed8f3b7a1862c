// The entries of an account's own menu whose names say nothing of bills, such as "Rent" or "Water".
// Their pages are asked for without the tab, and entered only if they turn out to have a list.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { isHarmfulLabel, leadsToPayment } from '../../shared/harmful-controls.ts';
import { anyOf, countWords, NOT_BILLING, wordsOutside } from '../../shared/words.ts';
import { holderOf } from '../controls/choice-groups.ts';
import type { Control } from '../controls/controls.ts';
import type { PageText } from '../text/page-text.ts';

const { bills, harmful, links, navigation, views } = PAGE_WORDS;
const SIGN_OUT = anyOf(harmful.signOut);
/** Words of pages that have no bills, or that lead to a change. */
const ELSEWHERE = anyOf(
  navigation.otherPages,
  navigation.changes,
  harmful.paymentPages,
  harmful.newBeforeOrder,
  bills.orders,
  bills.usage,
  links.download,
);
const MENU =
  'nav, aside, header, [role="navigation"], [class*="nav" i], [class*="menu" i], [id*="nav" i], [id*="menu" i]';
/** A longer menu is a shop's catalogue. */
const MAX_ENTRIES = 14;
const ownWords = wordsOutside(navigation.fillers, views.beforeTab);

/** An address that is only the name of a page, with no number and nothing to carry out. */
function isPlainAddress({ url: here }: PageText, url: string): boolean {
  const { origin, pathname, search, hash } = new URL(url);
  return (
    origin === new URL(here).origin &&
    !search &&
    !hash &&
    !/\d{3}/.test(pathname) &&
    !leadsToPayment(url, here)
  );
}

/**
 * `known` are the links that lead to bills or to the account's front page. The page must have a
 * sign-out that Garner recognises, which shows that it can read the menu's language.
 */
export function findMenuEntries(
  pageText: PageText,
  controls: Control[],
  known: Set<Element>,
): Control[] {
  const inMenus = controls.filter(
    ({ element }) => element.closest(MENU) && !element.closest('footer'),
  );
  const isSignOut = ({ names }: Control): boolean => names.some((name) => SIGN_OUT.test(name));
  if (!controls.some(isSignOut)) return [];
  const isEntry = (control: Control): boolean => {
    const { element, url, names, isHarmful } = control;
    const page = url ? wordsOf(new URL(url).pathname.split('/').findLast(Boolean) ?? '') : '';
    return (
      url !== undefined &&
      url !== pageText.url &&
      !known.has(element) &&
      !element.matches('[onclick], [target], [download], [class*="btn" i], [class*="button" i]') &&
      names.length > 0 &&
      // Two words may be a verb and its object, as in "Stop service".
      names.every((name) => countWords(ownWords(name).join(' ')) <= 1) &&
      isPlainAddress(pageText, url) &&
      ![...names, page].some(
        (words) => ELSEWHERE.test(words) || NOT_BILLING.test(words) || isHarmfulLabel(words),
      ) &&
      !isHarmful
    );
  };
  return [...Map.groupBy(inMenus, ({ element }) => holderOf(element)).values()]
    .filter((menu) => menu.length > 2 && menu.length <= MAX_ENTRIES)
    .filter((menu) =>
      menu.some((each) => known.has(each.element) || each.url === pageText.url || isSignOut(each)),
    )
    .flatMap((menu) => menu.filter(isEntry));
}
