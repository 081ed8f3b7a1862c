// The evidence for the countries that a document comes from and goes to.

import { COUNTRIES, COUNTRY_OF_LANGUAGE } from '../../../languages/documents/countries.ts';
import type { Cell, Sheet } from '../sheet/model.ts';
import type { Identifier } from './identifiers.ts';
import type { Parties } from './parties.ts';

export interface CountryEvidence {
  /** An address or a tax id gives a country three points, a name two, and a habit one. */
  points: ReadonlyMap<string, number>;
  /** Those that something outside the buyer's block speaks for. */
  ofSeller: ReadonlySet<string>;
}

/** The points from which a country counts as shown. */
export const SHOWN = 2;

const US_STATES =
  'A[KLRZ]|C[AOT]|D[CE]|FL|GA|HI|I[ADLN]|K[SY]|LA|M[ADEINOST]|N[CDEHJMVY]|O[HKR]|P[AR]|RI|S[CD]|T[NX]|UT|V[AT]|W[AIVY]';
const FORMS: [string, RegExp, number][] = [
  ['US', new RegExp(String.raw`[A-Za-z],? (?:${US_STATES})[ ,.]{1,2}\d{5}(?![\d.,]\d)`), 3],
  ['US', new RegExp(`^[A-Z][A-Za-z. ]+, (?:${US_STATES})$|, (?:${US_STATES}),? \\d|\\d,? US$`), 2],
  ['US', /(?:\(\d{3}\) ?|\b\d{3}[-.])\d{3}[-.]\d{4}\b|\+1[ (-]/, 1],
  ['US', /\b(?:LLC|Inc)\b/, 0.5],
  ['CA', /\b[ABCEGHJ-NPRSTVXY]\d[A-Z] ?\d[A-Z]\d\b/, 3],
  ['GB', /\b[A-Z]{1,2}\d[A-Z\d]? \d[ABD-HJLNP-UW-Z]{2}\b/, 3],
  ['AU', /\b(?:NSW|VIC|QLD|TAS|ACT|WA|SA|NT),? \d{4}(?![\dA-Z])/, 3],
  ['JP', /〒/, 3],
];
const DIALLED = /(?<![\d\w])\+ ?\(?(\d[\d ().-]{7})/;
const BY_PHONE = new Map(Object.entries(COUNTRIES).map(([country, { phone }]) => [phone, country]));

export function countryEvidence(
  sheet: Sheet,
  identifiers: Identifier[],
  { sides }: Parties,
): CountryEvidence {
  const ofSeller = new Set<string>();
  const points = new Map<string, number>();
  const counted = new Set<unknown>();
  const add = (country: string | undefined, source: unknown, weight: number, cell?: Cell): void => {
    if (!country || !(country in COUNTRIES)) return;
    if (!cell || sides.get(cell) !== 'buyer') ofSeller.add(country);
    if (counted.has(source)) return;
    counted.add(source);
    points.set(country, (points.get(country) ?? 0) + weight);
  };
  for (const { kind, country, cell } of identifiers)
    add(country, kind + country, kind === 'domain' ? 2 : 3, cell);
  for (const cell of sheet.cells) {
    const { text, terms, numbers } = cell;
    // A place may be part of a product's name.
    const isPriced = numbers.some(({ isMoney }) => isMoney);
    for (const { country, meanings, languages, start, end } of terms) {
      const isSpelled =
        end - start > 4 ||
        /^[^a-z]*$|^.[a-z][A-Z]/.test(text.slice(start, end)) ||
        meanings.size > 0;
      if (country && isSpelled && (meanings.size > 0 || !isPriced))
        add(country, languages, 2, cell);
    }
    if (text.length < 6) continue;
    for (const [country, form, weight] of FORMS)
      if (form.test(text)) add(country, form, weight, cell);
    const digits = DIALLED.exec(text)?.[1]?.replace(/\D/g, '');
    const country =
      digits && [3, 2, 1].map((length) => BY_PHONE.get(digits.slice(0, length))).find(Boolean);
    if (country) add(country, `phone${country}`, 2, cell);
  }
  add(COUNTRY_OF_LANGUAGE[sheet.language ?? ''], 'language', 2);
  if (sheet.days.some(({ mdy, dmy }) => mdy && !dmy)) add('US', 'order', 1.5);
  else if (sheet.days.some(({ cell, start }) => /[A-Z]/.test(cell.text.charAt(start))))
    add('US', 'order', 1);
  return { points, ofSeller };
}
