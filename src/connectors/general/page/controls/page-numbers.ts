// The numbers of a list's pages, on its pager or in the addresses of its links.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { oneOf } from '../../shared/words.ts';
import type { Box, PageText } from '../text/page-text.ts';
import { boxesIn, encloses, selfAndAncestors, textOf } from '../text/page-text.ts';
import type { Control } from './controls.ts';
import { isCurrent } from './controls.ts';
/** The page numbers beside a list, and the one that is shown. */
export function pagerOf(
  pageText: PageText,
  near: Control[],
): { numbers: Control[]; current?: number } {
  const numbers = near.filter(({ text }) => /^\d{1,3}$/.test(text));
  const [first] = numbers;
  if (!first) return { numbers };
  const numbersIn = (box: Box): number[] =>
    (textOf(pageText, box).match(/(?<![\d/.,-])\b\d{1,3}\b(?![/.,-]\d)/g) ?? []).map(Number);
  const pager = selfAndAncestors(first.box)
    .slice(1, 4)
    .find((box) => numbersIn(box).length > 1);
  // Page sizes are numbers too, but do not follow each other.
  if (!pager || !numbersIn(pager).some((number, _, all) => all.includes(number + 1)))
    return { numbers: [] };
  const marked = boxesIn(pageText, pager).find(
    (box) =>
      /^\d+$/.test(textOf(pageText, box)) &&
      (isCurrent(box.element) || box.element.matches(':disabled')),
  );
  const own = numbers.filter(({ box }) => encloses(pager, box));
  const plain = numbersIn(pager).find((number) => !own.some(({ text }) => Number(text) === number));
  const here = own.find(({ url }) => url === pageText.url);
  return {
    numbers: own,
    current: marked ? Number(textOf(pageText, marked)) : (plain ?? (here ? Number(here.text) : 1)),
  };
}

export function nextNumber(pageText: PageText, near: Control[]): Control | undefined {
  const { numbers, current = 0 } = pagerOf(pageText, near);
  const last = numbers.at(-1);
  const isLast = last && Number(last.text) <= current;
  return (
    numbers.find(({ text }) => Number(text) === current + 1) ??
    (isLast
      ? near.find(({ text, box }) => text === '...' && box.index > last.box.index)
      : undefined)
  );
}

const PAGE_PARAMETER = oneOf(
  PAGE_WORDS.pagination.page,
  'p, pg, paged, offset, start index, (current )page( no| num| number| index)',
);

/** A link to this very page with a higher page number is the way on, whatever it says. */
export function nextByAddress(
  pageText: PageText,
  near: Control[],
  rows: number,
): Control | undefined {
  const here = new URL(pageText.url);
  const stepOf = ({ url, element }: Control): number => {
    const address = URL.parse(url ?? '');
    if (address?.pathname !== here.pathname || element.hasAttribute('onclick')) return 0;
    const [[name = '', value = ''] = [], ...more] = [...address.searchParams].filter(
      ([name, value]) => here.searchParams.get(name) !== value,
    );
    const isPage =
      more.length === 0 && PAGE_PARAMETER.test(wordsOf(name)) && /^\d{1,4}$/.test(value);
    return isPage ? Number(value) - Number(here.searchParams.get(name) ?? 1) : 0;
  };
  // A longer step is to something with an id, and no page.
  return near
    .filter((control) => stepOf(control) > 0 && stepOf(control) <= rows)
    .sort((a, b) => stepOf(a) - stepOf(b))[0];
}
