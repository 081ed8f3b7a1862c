import { COUNTRIES, EURO_SINCE } from '../../../languages/documents/countries.ts';
import { currenciesOfSign, isUsualCurrency, signIn } from '../sheet/figures.ts';
import { wholeOf } from '../sheet/geometry.ts';
import { labelOf } from '../sheet/labels.ts';
import { has } from '../sheet/lexicon.ts';
import type { Cell, Figure, Sheet, Span } from '../sheet/model.ts';
import { type CountryEvidence, SHOWN } from './countries.ts';
import type { Finding } from './finding.ts';

interface Mention {
  codes: string[];
  span: Span;
}

const LONE_SIGN =
  /(?<![\p{L}\d/-])(?:[A-Z]{3}|RM|kr|Kč|zł|TL|[Ee]uros?|EUROS?)(?![\p{L}\d-])|[A-Z]{0,2}\p{Sc}|[円元]/gu;
/** Codes that also name a language, a pen or a person, and count only beside an amount. */
const OTHER_WORDS = /^(?:PHP|PEN|RON|COP|TRY|RUB|SAR)$/;

function codesIn(cell: Cell): Mention[] {
  return [...cell.text.matchAll(LONE_SIGN)].flatMap(({ 0: word, index: start }) => {
    const isWord = OTHER_WORDS.test(word) && cell.words.length > 2;
    const codes = isWord ? [] : currenciesOfSign(signIn(word) ?? '');
    const isCredible =
      codes.some(isUsualCurrency) ||
      (codes.length > 0 && cell.words.length <= 2 && has(cell, 'boilerplate', 'total', 'amount'));
    return isCredible ? [{ codes, span: { cell, start, end: start + word.length } }] : [];
  });
}

function namesIn(cell: Cell): Mention[] {
  return cell.terms.flatMap(({ currency, start, end }) =>
    currency ? { codes: [currency], span: { cell, start, end } } : [],
  );
}

/** The currencies that the text names away from any amount, as a column's heading does. */
function mentionsIn({ cells }: Pick<Sheet, 'cells'>): Mention[] {
  return cells.flatMap((cell) => (has(cell, 'aside') ? [] : [...codesIn(cell), ...namesIn(cell)]));
}

/** Whether a currency is named in passing, as that of an account or in the name of what was bought. */
function isInPassing({ span: { cell } }: Mention): boolean {
  return (
    has(cell, 'bank') ||
    (labelOf(wholeOf(cell)).unknown > 0 &&
      !has(cell, 'boilerplate', 'total', 'amount', 'price', 'due', 'gross'))
  );
}

/** The currencies of the countries shown, with their points, the likeliest first. */
function byCountry(evidence: CountryEvidence, among?: string[]): [string, number][] {
  const points = new Map<string, number>();
  for (const [country, weight] of evidence.points) {
    const code = COUNTRIES[country]?.currency ?? '';
    if (!among || among.includes(code)) points.set(code, (points.get(code) ?? 0) + weight);
  }
  return [...points].sort((a, b) => b[1] - a[1]);
}

/** A seller bills in its own currency more often than in its buyer's. */
function isSellers(code: string, { ofSeller }: CountryEvidence): boolean {
  return [...ofSeller].some((country) => COUNTRIES[country]?.currency === code);
}

function mayPredateEuro({ days }: Sheet, { ofSeller }: CountryEvidence): boolean {
  const since = Math.max(0, ...[...ofSeller].map((country) => EURO_SINCE[country] ?? 0));
  return days.some(({ dmy, mdy }) => Number.parseInt(dmy ?? mdy ?? '', 10) < since);
}

/** Settles a sign that several currencies share. */
function narrow(
  codes: string[],
  span: Span,
  sheet: Sheet,
  evidence: CountryEvidence,
): Finding<string> {
  const [usual = ''] = codes;
  if (codes.length === 1) return { value: usual, span };
  const mentions = mentionsIn(sheet).filter(
    ({ codes: [code = '', rival] }) => !rival && codes.includes(code),
  );
  const named = new Set(mentions.flatMap((mention) => mention.codes));
  const [only] = named;
  if (only && named.size === 1) return { value: only, span: mentions[0]?.span };
  const [first, second] = byCountry(evidence, codes);
  if (!first) {
    const isChinese = sheet.language === 'zh' && codes.includes('CNY');
    return isChinese ? { value: 'CNY', span } : { value: usual, span, doubt: 'ambiguous' };
  }
  // A North American telephone number or date is as much Canada's as that of the United States.
  const rival = second?.[0] === 'USD' ? second[1] - 1.5 : (second?.[1] ?? 0);
  const foreign = byCountry(evidence).find(([code]) => !codes.includes(code))?.[1] ?? 0;
  const isForeign = foreign > 2 * first[1] || (foreign >= SHOWN && first[1] <= SHOWN);
  const isSettled =
    !isForeign &&
    (first[0] === 'USD' || isSellers(first[0], evidence)) &&
    first[1] >= SHOWN &&
    (rival < SHOWN || first[1] >= 3 * rival) &&
    named.size === 0;
  return { value: first[0], span, doubt: isSettled ? undefined : 'ambiguous' };
}

/** Away from the total, letters are a currency only by an amount that ends its cell: "Fr. 14.00 - 17.00" is Friday. */
function isPrice({ cell, start, end, sign = '' }: Figure): boolean {
  // "R9" is a class and "4 Kr" a unit.
  if (/^[A-Za-z]{1,2}$/.test(sign) && end - start < 3) return false;
  return (
    !has(cell, 'aside') &&
    (/\p{Sc}/u.test(sign) ||
      (cell.numbers.length === 1 && cell.text.length - end <= sign.length + 3))
  );
}

/** The one set of currencies that all of these allow, if there is one. */
function agreed(all: string[][]): string[] {
  return all.reduce((common, codes) => common.filter((code) => codes.includes(code)));
}

/** The currency of the total, which is printed at these places. */
export function findCurrency(
  sheet: Sheet,
  totals: Figure[],
  evidence: CountryEvidence,
): Finding<string> | undefined {
  const signed = (figures: Figure[]): Mention[] =>
    figures.flatMap((span) => (span.sign ? [{ codes: currenciesOfSign(span.sign), span }] : []));
  const onItsLine = (): Mention[] =>
    mentionsIn({ cells: totals.slice(0, 3).flatMap(({ cell }) => cell.line.cells) });
  const sources = [
    () => signed(totals),
    onItsLine,
    () => signed(sheet.figures.filter(isPrice)),
    () => mentionsIn(sheet),
  ];
  const [first, second] = byCountry(evidence);

  for (const source of sources) {
    const all = source();
    // In a scan, a sign that fits the country outweighs stray ones.
    const fitting = sheet.isScanned
      ? all.filter(({ codes }) => codes.includes(first?.[0] ?? ''))
      : [];
    const mentions = fitting.length > 0 ? fitting : all;
    const [mention] = mentions;
    if (!mention) continue;
    const common = agreed(mentions.map(({ codes }) => codes));
    const finding = narrow(
      common.length > 0 ? common : mention.codes,
      mention.span,
      sheet,
      evidence,
    );
    if (common.length === 0) return { ...finding, doubt: 'ambiguous' };
    const isAway = mentions.every(
      (each) => isInPassing(each) && !totals.some(({ cell }) => cell.line === each.span.cell.line),
    );
    if (isAway && first && first[1] > SHOWN && !common.includes(first[0]))
      return { value: first[0], doubt: 'ambiguous' };
    // OCR makes signs out of specks and letters, and a lone "R" or a rare code may be a word.
    const isFrail =
      sheet.isScanned ||
      mention.span.cell.numbers.some(({ sign }) => sign === 'R') ||
      (!isUsualCurrency(finding.value) && mentions.length < 2);
    if (!isFrail || first?.[0] === finding.value) return finding;
    const isRepeated =
      signed(sheet.figures).filter(({ codes }) => codes.includes(finding.value)).length > 2;
    if (isRepeated && !finding.doubt) return finding;
    const isOutweighed = first && first[1] > SHOWN;
    return isOutweighed
      ? { value: first[0], doubt: 'ambiguous' }
      : { ...finding, doubt: 'unconfirmed' };
  }
  if (!first) return undefined;
  const isSettled =
    first[1] > SHOWN &&
    (second?.[1] ?? 0) < SHOWN &&
    isSellers(first[0], evidence) &&
    !mayPredateEuro(sheet, evidence);
  return { value: first[0], doubt: isSettled ? undefined : 'unconfirmed' };
}
