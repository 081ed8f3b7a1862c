// What a site's own menu calls the page, which may have no heading that says so.

import { wordsOf } from '../../../../kit/index.ts';
import { memoize } from '../text/memoize.ts';
import type { PageText } from '../text/page-text.ts';
import { controlsIn } from './controls.ts';

const MAX_LENGTH = 60;

/** The words of the link that leads here. The page's address may add a page's number or a filter. */
export const nameInMenu: (pageText: PageText) => string = memoize((pageText: PageText): string => {
  const here = new URL(pageText.url);
  const page = here.origin + here.pathname;
  const links = controlsIn(pageText, pageText.root).flatMap(({ url, text, element }) => {
    if (url?.split(/[?#]/)[0] !== page || text.length > MAX_LENGTH || !/\p{L}{2}/u.test(text))
      return [];
    const { searchParams, hash } = new URL(url);
    const leadsHere =
      hash === here.hash &&
      [...searchParams].every(([name, value]) => here.searchParams.get(name) === value);
    return leadsHere && element.closest('nav, aside, header, li')
      ? [{ text, closeness: searchParams.size }]
      : [];
  });
  return wordsOf(links.sort((a, b) => b.closeness - a.closeness)[0]?.text ?? '');
});
