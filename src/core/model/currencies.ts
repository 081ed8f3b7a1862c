import { VALUE_WORDS } from '../languages/index.ts';
import { entriesOf } from '../languages/schema/word-list.ts';
import { currencyOfSign, fullLocale, localSymbols } from './locale-data.ts';

const NAMES = new Map<string, string[]>();
for (const [code, names] of Object.entries(VALUE_WORDS.currencies))
  for (const name of entriesOf(names.toLowerCase()))
    NAMES.set(name, [...(NAMES.get(name) ?? []), code]);

/** Symbols as sites print them. Where several countries share one, the first is the default. */
const SYMBOLS: Record<string, string[]> = {
  ...Object.fromEntries(NAMES),
  '€': ['EUR'],
  '£': ['GBP'],
  '£gb': ['GBP'],
  $: ['USD', 'CAD', 'AUD', 'NZD', 'MXN', 'ARS', 'CLP', 'COP', 'SGD', 'HKD', 'TWD'],
  us$: ['USD'],
  $us: ['USD'],
  '$ us': ['USD'],
  c$: ['CAD'],
  ca$: ['CAD'],
  cdn$: ['CAD'],
  $ca: ['CAD'],
  '$ ca': ['CAD'],
  a$: ['AUD'],
  au$: ['AUD'],
  nz$: ['NZD'],
  mx$: ['MXN'],
  hk$: ['HKD'],
  nt$: ['TWD'],
  s$: ['SGD'],
  r$: ['BRL'],
  '¥': ['JPY', 'CNY'],
  'cn¥': ['CNY'],
  'jp¥': ['JPY'],
  '₹': ['INR'],
  '₩': ['KRW'],
  '₽': ['RUB'],
  '₺': ['TRY'],
  '₪': ['ILS'],
  '₴': ['UAH'],
  '₫': ['VND'],
  '₱': ['PHP'],
  '₦': ['NGN'],
  '฿': ['THB'],
  kr: ['SEK', 'NOK', 'DKK', 'ISK'],
  'kr.': ['DKK', 'ISK', 'NOK', 'SEK'],
};

const CODES: ReadonlySet<string> = new Set(Intl.supportedValuesOf('currency'));

/** Matches, without regard to case, whatever might be a currency. `currencyOf` decides. */
export const CURRENCY_PATTERN: string = [
  '[a-z]{3}(?: ?[$£¥€])?',
  ...Object.keys(SYMBOLS)
    .sort((a, b) => b.length - a.length)
    .map((symbol) => symbol.replace(/[$.]/g, '\\$&')),
].join('|');

export interface CurrencyHints {
  /** The page's language tag. Its region tells which `$` or `kr` is meant. */
  locale?: string;
  /** The currency to assume where the text shows none, or shows a symbol that it uses. */
  currency?: string;
}

/** Every currency that a printed symbol or code can mean, the commonest first. */
export function currenciesOf(printed: string): string[] {
  const candidates = SYMBOLS[printed.toLowerCase()];
  if (Array.isArray(candidates)) return candidates;
  // Capitals only: "all", "top" and "try" are words before they are currencies.
  const code = /^(?:eur|usd|gbp|chf)$/i.test(printed) ? printed.toUpperCase() : printed;
  return CODES.has(code.slice(0, 3)) ? [code.slice(0, 3)] : [];
}

/** The ISO 4217 code for a printed symbol or code. */
export function currencyOf(printed: string, hints: CurrencyHints): string | undefined {
  const candidates = currenciesOf(printed);
  const region = fullLocale(hints.locale)?.region;
  return (
    candidates.find((code) => code === hints.currency) ??
    candidates.find((code) => region !== undefined && code.startsWith(region)) ??
    candidates[0]
  );
}

/** The same for a symbol that only `Intl` knows: a rare sign, or what the locale calls its own money. */
export function localCurrencyOf(printed: string, { locale }: CurrencyHints): string | undefined {
  return (
    localSymbols(locale).get(printed.replace(/\.$/, '')) ??
    (/^\p{Sc}$/u.test(printed) ? currencyOfSign(printed) : undefined)
  );
}
