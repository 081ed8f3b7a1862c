// Turns the lists of src/core/languages into the source of regular expressions.

import { entriesOf, type WordList } from '../languages/schema/word-list.ts';
import { UNSPACED } from './text.ts';

/** The form of the text that a pattern is matched against. */
export interface TextForm {
  /** Brings a run of an entry's own letters into that form, as a pattern. */
  literal(text: string): string;
  /** The patterns for `?` and for `*`. */
  oneLetter: string;
  anyLetters: string;
  /** Brings the regular expression of a `(?!…)` or a `(?<!…)` into that form. */
  exception?(pattern: string): string;
}

const TOKEN = /(\(\?<?![^)]*\))|([(){}[\]|*?…])|[^(){}[\]|*?…]+/g;
const SIGNS: Record<string, string> = { '(': '(?:', ')': ')?', '{': '(?:', '}': ')', '…': '.+' };
const NOTHING = '(?!)';
const MAX_CACHED = 5000;

/** A page is read many times while it is watched, and says the same each time. */
const cache = new Map<string, string>();

/** The letters that Unicode does not take apart into a plain one and an accent. */
// biome-ignore format: pairs read best in a row
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss', ł: 'l', ø: 'o', æ: 'ae', œ: 'oe', ı: 'i', đ: 'd', ð: 'd', þ: 'th',
};
const NOT_PLAIN = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g');
/** The marks of kana are no accents: カード is a card, and カート a basket. */
const ACCENT = /(?![\u3099\u309a])\p{M}/gu;
const CHARACTER = new RegExp(`[${UNSPACED}]`, 'gu');
const SPACED_CHARACTER = new RegExp(` ?([${UNSPACED}])`, 'gu');
/** As in "2024년" and "2024г". */
const AFTER_FIGURE = /(?<=\d)(?=[^\P{L}a-z])/gu;

function foldWords(text: string): string {
  if (!/[^ -~]/.test(text)) return text.toLowerCase().replace(/[^a-z\d]+/g, ' ');
  return text
    .normalize('NFKD')
    .replace(ACCENT, '')
    .normalize('NFC')
    .toLowerCase()
    .replace(NOT_PLAIN, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .replace(/[^\p{L}\p{N}]+/gu, ' ');
}

/**
 * Chinese and Japanese mark no words, and a dictionary would cut them otherwise in each browser.
 * With each character as a word, an entry is a phrase, and is found wherever it stands.
 */
function spaceOut(words: string): string {
  return /[^ -~]/.test(words)
    ? words.replace(CHARACTER, ' $& ').replace(AFTER_FIGURE, ' ').replace(/ {2,}/g, ' ')
    : words;
}

/**
 * Lower case, without accents or punctuation, with `camelCase` taken apart, and with each Chinese
 * or Japanese character as a word.
 */
export function wordsOf(text: string): string {
  const known = cache.get(text);
  if (known !== undefined) return known;
  if (cache.size >= MAX_CACHED) cache.clear();
  const words = spaceOut(foldWords(text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2'))).trim();
  cache.set(text, words);
  return words;
}

export function entryPattern(entry: string, form: TextForm): string {
  return entry.replace(TOKEN, (token, exception?: string, sign?: string) => {
    if (exception) return form.exception?.(exception) ?? exception;
    if (!sign) return form.literal(token);
    return sign === '*' ? form.anyLetters : sign === '?' ? form.oneLetter : (SIGNS[sign] ?? sign);
  });
}

/** One group, which captures nothing. With no alternatives it never matches. */
export function eitherOf(patterns: string[]): string {
  return `(?:${[...new Set(patterns)].join('|') || NOTHING})`;
}

function listPattern(lists: WordList[], form: TextForm): string {
  return eitherOf(lists.flatMap(entriesOf).map((entry) => entryPattern(entry, form)));
}

const IN_WORDS: TextForm = {
  literal: (text) => foldWords(text).replace(SPACED_CHARACTER, ' ?$1'),
  oneLetter: '[a-z]',
  anyLetters: '[a-z]*',
  exception: (pattern) => pattern.replace(CHARACTER, '(?: ?$& ?)'),
};

/** Most entries are their own pattern. */
const PLAIN_ENTRY = /^[a-z]+(?: [a-z]+)*$/;

/** Many patterns share a list, and each page of a sync builds them anew. */
const patternsByList = new Map<WordList, string[]>();

function entryPatternsOf(list: WordList): string[] {
  const known = patternsByList.get(list);
  if (known) return known;
  const patterns = entriesOf(list).map((entry) =>
    PLAIN_ENTRY.test(entry) ? entry : entryPattern(entry, IN_WORDS),
  );
  if (patternsByList.size < MAX_CACHED) patternsByList.set(list, patterns);
  return patterns;
}

/** Matches any entry in a text that has been through `wordsOf`. */
export function wordPattern(...lists: WordList[]): string {
  return eitherOf(lists.flatMap(entryPatternsOf));
}

/** Matches any entry in a text as it is printed. */
export function printedPattern(...lists: WordList[]): string {
  return listPattern(lists, {
    literal: (text) => text.replace(/[$+.\\^]/g, '\\$&'),
    oneLetter: '.',
    anyLetters: '\\w*',
  });
}
