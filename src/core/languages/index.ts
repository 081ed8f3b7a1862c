// The words of all languages together. A language's three parts are listed apart, so that a
// bundle carries only the parts that it uses: a script in a vendor's page has no bank words.

import * as bg from './bg.ts';
import * as cs from './cs.ts';
import * as da from './da.ts';
import * as de from './de.ts';
import * as el from './el.ts';
import * as en from './en.ts';
import * as es from './es.ts';
import * as fi from './fi.ts';
import * as fr from './fr.ts';
import * as hr from './hr.ts';
import * as hu from './hu.ts';
import * as it from './it.ts';
import * as ja from './ja.ts';
import * as ko from './ko.ts';
import * as nl from './nl.ts';
import * as no from './no.ts';
import * as pl from './pl.ts';
import * as pt from './pt.ts';
import * as ro from './ro.ts';
import * as ru from './ru.ts';
import type { BankWords } from './schema/bank-words.ts';
import type { PageTranslation, PageWords } from './schema/page-words.ts';
import type { ValueWords } from './schema/value-words.ts';
import { mergeWords } from './schema/word-list.ts';
import * as sk from './sk.ts';
import * as sl from './sl.ts';
import * as sv from './sv.ts';
import * as th from './th.ts';
import * as tr from './tr.ts';
import * as uk from './uk.ts';
import * as zh from './zh.ts';

// biome-ignore format: a list of languages reads best in rows
export const VALUE_WORDS: ValueWords = /* @__PURE__ */ mergeWords(en.values, [
  fr.values, de.values, es.values, it.values, nl.values, pt.values, cs.values, hu.values,
  ja.values, pl.values, ro.values, sv.values, bg.values, da.values, fi.values, ko.values,
  no.values, ru.values, th.values, tr.values, uk.values, zh.values,
]);

/** The words of pages by language, for telling which one a page is in. */
// biome-ignore format: a list of languages reads best in rows
export const PAGE_LANGUAGES: Record<string, PageTranslation> = {
  en: en.page, fr: fr.page, de: de.page, es: es.page, it: it.page, nl: nl.page, pt: pt.page,
  pl: pl.page, cs: cs.page, sv: sv.page, da: da.page, no: no.page, fi: fi.page, tr: tr.page,
  ja: ja.page, zh: zh.page,
};

// biome-ignore format: a list of languages reads best in rows
export const PAGE_WORDS: PageWords = /* @__PURE__ */ mergeWords(en.page, [
  fr.page, de.page, es.page, it.page, nl.page, pt.page, pl.page, cs.page, sv.page, da.page,
  no.page, fi.page, tr.page, ja.page, zh.page,
]);

// biome-ignore format: a list of languages reads best in rows
export const BANK_WORDS: BankWords = /* @__PURE__ */ mergeWords(en.bank, [
  fr.bank, de.bank, es.bank, it.bank, nl.bank, pt.bank, cs.bank, da.bank, el.bank, fi.bank,
  hr.bank, hu.bank, ja.bank, ko.bank, no.bank, pl.bank, ru.bank, sk.bank, sl.bank, sv.bank,
  tr.bank, uk.bank, zh.bank,
]);
