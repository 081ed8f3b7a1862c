import { fold } from '../model/text.ts';

/** Words that many vendors' names share, and that tell none of them apart. */
export const GENERIC_WORDS: ReadonlySet<string> = new Set(
  'the les der die das het los las and und shop store boutique tienda loja negozio winkel online group groupe company compagnie services service gmbh sarl sas ltd llc inc com net org www'.split(
    ' ',
  ),
);

/** A shorter name turns up inside other names by chance. */
const MIN_PREFIX = 5;

export function wordsOf(text: string): string[] {
  return fold(text).match(/[\p{L}\p{N}]+/gu) ?? [];
}

function ownWordsOf(name: string): string[] {
  // A site's host ends in a country, and a legal form may be written with stops.
  const bare = name.replace(/^(\S{3,}?)(?:\.[a-z]{2,3})+$/i, '$1').replace(/\b(\p{L})\./gu, '$1');
  return wordsOf(bare).filter((word) => !GENERIC_WORDS.has(word));
}

/**
 * Whether one name is a shorter form of the other, as "Amazon.de" is of "Amazon EU S.à r.l.".
 * A shared word is not enough: "Hotel Adler" is not "Hotel Post".
 */
export function areNamesAlike(one: string, other: string): boolean {
  const isShortFor = (short: string[], long: string[]): boolean =>
    short.length > 0 &&
    (short.every((word) => long.includes(word)) ||
      (short.join('').length >= MIN_PREFIX && long.join('').startsWith(short.join(''))));
  const [a, b] = [ownWordsOf(one), ownWordsOf(other)];
  return (one !== '' && one === other) || isShortFor(a, b) || isShortFor(b, a);
}
