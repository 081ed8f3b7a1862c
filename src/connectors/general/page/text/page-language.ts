// Which language a page is in. Many declare none, or that of the template they were made from.

import { fullLocale, PAGE_LANGUAGES, wordPattern, wordsOf } from '../../../../kit/index.ts';

interface DeclaredText {
  locale: string;
  text: string;
}

/** So many characters from the start of a page tell its language. */
const SAMPLE = 3000;

/** For each script but Latin, its likeliest language and how many letters one character is worth. */
const SCRIPTS: [RegExp, string, number][] = [
  [/[\p{sc=Hiragana}\p{sc=Katakana}]/gu, 'ja', 12],
  [/\p{sc=Hangul}/gu, 'ko', 3],
  [/\p{sc=Han}/gu, 'zh', 3],
  [/\p{sc=Cyrillic}/gu, 'ru', 1],
  [/\p{sc=Greek}/gu, 'el', 1],
  [/\p{sc=Arabic}/gu, 'ar', 1],
  [/\p{sc=Hebrew}/gu, 'he', 1],
  [/\p{sc=Thai}/gu, 'th', 1],
];
const NORDIC = ['sv', 'da', 'no'];

/** The declared locale, unless the page's script or the words beside its "kr" show it to be wrong. */
export function localeOf(declared: string, text: string): string {
  const sample = text.slice(0, SAMPLE);
  const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
  const locale = fullLocale(declared);
  if (locale && locale.script !== 'Latn') return declared;
  if (/[^\0-\u036f\u2000-\u2bff]/.test(sample)) {
    const latin = count(/\p{sc=Latin}/gu);
    const [, language] = SCRIPTS.find(([letters, , worth]) => count(letters) * worth > latin) ?? [];
    if (language) return language;
  }
  if (/^(?:SE|DK|NO|IS|FO|GL)$/.test(locale?.region ?? '') || !/\bkr\b/i.test(text))
    return declared;
  const [language, rival] = likeliestLanguages(sample);
  return language && !rival && NORDIC.includes(language) ? language : declared;
}

const patterns = new Map<string, RegExp>();

/** The words that nearly every page of bills has some of. */
function telltalesOf(language: string): RegExp {
  const { bills, dateLabels, amountLabels, harmful, links, papers } =
    PAGE_LANGUAGES[language] ?? {};
  const lists = [
    ...[bills?.invoices, bills?.receipts, bills?.orders, bills?.billing, bills?.spending],
    ...[dateLabels?.plain, dateLabels?.due, amountLabels?.total, amountLabels?.plain],
    ...[harmful?.signOut, links?.download, links?.view, papers?.sections],
  ];
  const pattern =
    patterns.get(language) ?? new RegExp(`(?<=^| )${wordPattern(lists.join())}(?= |$)`, 'g');
  patterns.set(language, pattern);
  return pattern;
}

function countWords(language: string, words: string): number {
  return new Set(words.match(telltalesOf(language))).size;
}

/** The languages of which a text has the most words, if it has at least two. */
function likeliestLanguages(sample: string): string[] {
  const words = wordsOf(sample);
  const counts = Object.keys(PAGE_LANGUAGES).map((code) => ({
    code,
    count: countWords(code, words),
  }));
  const most = Math.max(2, ...counts.map(({ count }) => count));
  return counts.filter(({ count }) => count === most).map(({ code }) => code);
}

const known = new WeakMap<DeclaredText, string[]>();

/** Those of Garner's languages that a page may be in. None, if it has no words for the page. */
export function languagesOf(page: DeclaredText): string[] {
  const languages = known.get(page) ?? findLanguages(page);
  known.set(page, languages);
  return languages;
}

function findLanguages({ locale, text }: DeclaredText): string[] {
  const declared = fullLocale(locale)?.language.replace(/^n[bn]$/, 'no');
  // Slovak shares many words with Czech, but not all of the harmful ones.
  if (declared && !Object.hasOwn(PAGE_LANGUAGES, declared)) return [];
  const sample = text.slice(0, SAMPLE);
  if (declared && countWords(declared, wordsOf(sample)) > (declared === 'en' ? 1 : 0))
    return [declared];
  const found = likeliestLanguages(sample);
  if (found.length > 0) return found;
  // A page with one such word is in that word's language, unless its letters are strange to it.
  const isPlain = !/[^\P{L}a-z]/iu.test(sample);
  const language = declared ?? 'en';
  return isPlain && countWords(language, wordsOf(sample)) > 0 ? [language] : [];
}
