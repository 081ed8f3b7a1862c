// What tells one contract from another, in a text or in an address.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import type { Pattern } from '../../shared/words.ts';
import { anyOf } from '../../shared/words.ts';

const { navigation } = PAGE_WORDS;
export const CONTRACT: Pattern = anyOf(navigation.contracts);
export const CHOOSE: Pattern = anyOf(navigation.choose);
const DAY_OR_SUM =
  /(?<![\d.])(?:\d\d?[./]\d\d?[./]\d{4}|\d{4}-\d\d-\d\d|\d{1,3}(?:[., ]?\d{3})*[.,]\d\d)(?![\d.])/g;

/** The longest run of figures that is no year: a contract's or a telephone's number. */
export function numberIn(text: string): string | undefined {
  const [longest = ''] = (text.replace(DAY_OR_SUM, ' | ').match(/\d(?:[ .-]?\d)+/g) ?? [])
    .filter((run) => !/^(?:19|20)\d\d(?:\D(?:20)?\d\d)?$/.test(run))
    .map((run) => run.replace(/\D/g, ''))
    .sort((a, b) => b.length - a.length);
  return longest.length >= 4 ? longest : undefined;
}

export function idOf(text: string): string {
  return numberIn(text) ?? wordsOf(text);
}

/** The contract that an address names, as `/contracts/17/bills` and `?line=2` do, and what follows it. */
export function contractInAddress(url: string): { id: string; rest: string } | undefined {
  const { pathname, search, hash } = new URL(url);
  const [route = '', routeQuery = ''] = hash.split('?');
  const parts = `${pathname}/${route.slice(1)}`.split('/').filter(Boolean);
  const query = search || routeQuery ? [...new URLSearchParams(`${search}&${routeQuery}`)] : [];
  const isName = (part = ''): boolean => CONTRACT.test(wordsOf(part));
  const named = query.find(([name, value]) => value && isName(name));
  if (named) return { id: named[1], rest: parts.at(-1) ?? '' };
  const at = parts.findIndex(
    (part, index) =>
      /\d/.test(part) &&
      (isName(parts[index - 1]) ||
        (CHOOSE.test(wordsOf(parts[index - 1] ?? '')) && isName(parts[index - 2]))),
  );
  if (at >= 0) return { id: parts[at] as string, rest: parts.slice(at + 1).join(' ') };
  const id = query.find(([name]) => name === 'id')?.[1];
  return id && isName(parts.at(-1)) && !/^account/i.test(parts.at(-1) ?? '')
    ? { id, rest: '' }
    : undefined;
}

/** The places, among the parts of their addresses, in which two links differ. */
export function differencesOf(one = '', other = ''): number[] {
  const [ours, theirs] = [partsOf(one), partsOf(other)];
  const longer = ours.length > theirs.length ? ours : theirs;
  return longer.flatMap((_, index) => (ours[index] === theirs[index] ? [] : index));
}

export function partsOf(url = ''): string[] {
  return url.split(/[/?&=#]/);
}
