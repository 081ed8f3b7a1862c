// The names of months, as the engine's `Intl` data has them.

import { VALUE_WORDS } from '../languages/index.ts';
import type { MonthNames } from '../languages/schema/value-words.ts';
import { entriesOf } from '../languages/schema/word-list.ts';
import { supportedLocale } from './locale-data.ts';
import { fold } from './text.ts';

/** Their months are read in any text, by any abbreviation. No two of them disagree on a name. */
const COMMON_LANGUAGES = ['en', 'fr', 'de', 'es', 'it', 'nl', 'pt'];

/** How many letters a month's name may have in the common languages. */
export const MAX_MONTH_NAME = 10;

/** The languages that are tried on a text that is not in the one it declares, by their script. */
const LANGUAGES_BY_SCRIPT: [RegExp, string][] = [
  [/\p{sc=Latin}/u, 'pl cs sk hr sl sr-Latn hu ro sv da nb fi et lv lt tr ca id ms fil sw vi'],
  [/\p{sc=Cyrillic}/u, 'ru uk bg sr'],
  [/\p{sc=Greek}/u, 'el'],
  [/\p{sc=Arabic}/u, 'ar ar-SY ar-MA ar-DZ fa ur'],
  [/\p{sc=Hebrew}/u, 'he'],
  [/\p{sc=Thai}/u, 'th'],
  [/\p{sc=Devanagari}/u, 'hi mr'],
  [/\p{sc=Bengali}/u, 'bn'],
  [/\p{sc=Tamil}/u, 'ta'],
];

/** Early in each month, when the Persian calendar is nine months on. */
const DAYS = Array.from({ length: 12 }, (_, month) => Date.UTC(2025, month, 5));
const PERSIAN_LEAD = 9;

export interface Month {
  number: number;
  /** The name is written out, and so is unlikely to be another word. */
  isFull: boolean;
}

let common: string[][] | undefined;

/** For each month, its names in the common languages, the English one first. */
function commonNames(): string[][] {
  if (!common) {
    const formats = COMMON_LANGUAGES.map(
      (language) => new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' }),
    );
    common = DAYS.map((day) => {
      const names = formats.map((format) => format.format(day).toLowerCase());
      return entriesOf([...names, VALUE_WORDS.months[names[0] as keyof MonthNames] ?? ''].join());
    });
  }
  return common;
}

/** The same as lists of words, by each month's English name. */
export function commonMonthLists(): MonthNames {
  const lists = commonNames().map((names) => [names[0], names.join(', ')]);
  return Object.fromEntries(lists) as MonthNames;
}

let byStart: Map<string, number | undefined> | undefined;

/** The month whose name, in any of the common languages, begins with this folded word. */
export function monthNumber(word: string): number | undefined {
  if (!byStart) {
    byStart = new Map();
    for (const [index, names] of commonNames().entries())
      for (const name of names.map(fold))
        for (let length = 1; length <= name.length; length++) {
          const start = name.slice(0, length);
          const isShared = byStart.has(start) && byStart.get(start) !== index + 1;
          byStart.set(start, isShared ? undefined : index + 1);
        }
  }
  return byStart.get(word);
}

/** A name without its capitals, accents and punctuation. The marks of Thai or Hindi are letters. */
function keyOf(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]|[^\p{L}\p{M}\d]/gu, '')
    .replaceAll('ı', 'i')
    .replaceAll('ς', 'σ');
}

const namesByLocale = new Map<string, Map<string, Month>>();

/** Each form of each month's name in a locale: alone and within a date, in full and short. */
function namesIn(locale: string): Map<string, Month> {
  const known = namesByLocale.get(locale);
  if (known) return known;
  const names = new Map<string, Month>();
  namesByLocale.set(locale, names);
  if (!supportedLocale(locale)) return names;
  for (const calendar of /^fa\b/.test(locale) ? ['gregory', 'persian'] : ['gregory'])
    for (const month of ['short', 'long'] as const)
      for (const day of [undefined, 'numeric'] as const) {
        const options = { calendar, month, day, numberingSystem: 'latn', timeZone: 'UTC' };
        const format = new Intl.DateTimeFormat(locale, options);
        for (const [index, date] of DAYS.entries()) {
          const number = ((index + (calendar === 'persian' ? PERSIAN_LEAD : 0)) % 12) + 1;
          for (const name of spellingsIn(format.formatToParts(date)))
            names.set(keyOf(name), { number, isFull: month === 'long' });
        }
      }
  return names;
}

/** Hebrew joins a preposition to the name. */
function spellingsIn(parts: Intl.DateTimeFormatPart[]): string[] {
  const at = parts.findIndex(({ type }) => type === 'month');
  const name = parts[at]?.value ?? '';
  const joined = /\p{L}*$/u.exec(parts[at - 1]?.value ?? '')?.[0];
  return /\p{L}/u.test(name) ? [name, joined + name] : [];
}

/** The month that a phrase names in a locale. Short words, such as "de", may stand beside the name. */
export function monthIn(locale: string, phrase: string): Month | undefined {
  const names = namesIn(locale);
  const words = phrase.split(/[ '’]/).map(keyOf);
  const isFiller = (word: string): boolean => word.length <= 3;
  return (
    names.get(words.join('')) ??
    words
      .map((word, at) => (words.toSpliced(at, 1).every(isFiller) ? names.get(word) : undefined))
      .find(Boolean)
  );
}

/** A name in full is twice the evidence of an abbreviation, which may be some other word. */
const FULL_NAME = 2;

/**
 * The locales that know the most of these phrases. The declared one is believed unless another
 * knows more: "listopada" is November in Polish and October in Croatian, and only the other months
 * of its column can tell which is meant. One abbreviation is too little to decide it.
 */
export function likeliestLocales(phrases: string[], declared: string | undefined): string[] {
  if (declared && phrases.every((phrase) => monthIn(declared, phrase))) return [declared];
  const others = LANGUAGES_BY_SCRIPT.filter(([script]) =>
    phrases.some((text) => script.test(text)),
  );
  const scores = [
    ...(declared ? [declared] : []),
    ...others.flatMap(([, tags]) => tags.split(' ')),
  ].map((locale) => ({
    locale,
    score: phrases
      .flatMap((phrase) => monthIn(locale, phrase) ?? [])
      .reduce((sum, { isFull }) => sum + (isFull ? FULL_NAME : 1), 0),
  }));
  const best = Math.max(0, ...scores.map(({ score }) => score));
  if (declared && scores[0]?.score === best) return [declared];
  return scores
    .filter(({ score }) => score > 0 && score > best - FULL_NAME)
    .map(({ locale }) => locale);
}
