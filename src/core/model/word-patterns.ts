// Turns the lists of src/core/languages into the source of regular expressions.

import { entriesOf, type WordList } from '../languages/schema/word-list.ts';
import { fold } from './text.ts';

/** The form of the text that a pattern is matched against. */
export interface TextForm {
  /** Brings a run of an entry's own letters into that form, as a pattern. */
  literal(text: string): string;
  /** The patterns for `?` and for `*`. */
  oneLetter: string;
  anyLetters: string;
}

const TOKEN = /(\(\?<?![^)]*\))|([(){}[\]|*?…])|[^(){}[\]|*?…]+/g;
const SIGNS: Record<string, string> = { '(': '(?:', ')': ')?', '{': '(?:', '}': ')', '…': '.+' };
const NOTHING = '(?!)';
const MAX_CACHED = 5000;

/** A page is read many times while it is watched, and says the same each time. */
const cache = new Map<string, string>();

function foldWords(text: string): string {
  return fold(text)
    .replaceAll('ß', 'ss')
    .replace(/[^\p{L}\p{N}]+/gu, ' ');
}

/** Lower case, without accents or punctuation, and with `camelCase` taken apart. */
export function wordsOf(text: string): string {
  const known = cache.get(text);
  if (known !== undefined) return known;
  if (cache.size >= MAX_CACHED) cache.clear();
  const words = foldWords(text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')).trim();
  cache.set(text, words);
  return words;
}

export function entryPattern(entry: string, form: TextForm): string {
  return entry.replace(TOKEN, (token, exception?: string, sign?: string) => {
    if (exception) return exception;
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

/** Matches any entry in a text that has been through `wordsOf`. */
export function wordPattern(...lists: WordList[]): string {
  return listPattern(lists, {
    literal: foldWords,
    oneLetter: '[a-z]',
    anyLetters: '[a-z]*',
  });
}

/** Matches any entry in a text as it is printed. */
export function printedPattern(...lists: WordList[]): string {
  return listPattern(lists, {
    literal: (text) => text.replace(/[$+.\\^]/g, '\\$&'),
    oneLetter: '.',
    anyLetters: '\\w*',
  });
}
