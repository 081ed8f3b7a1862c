// What the engine's `Intl` data says of a locale, each asked for once.

/** A page may declare any text as its language, so the answers that are kept have a limit. */
const MAX_CACHED = 200;

function cached<Result>(find: (tag: string) => Result): (tag: string | undefined) => Result {
  const results = new Map<string, Result>();
  return (tag = '') => {
    if (results.size >= MAX_CACHED) results.clear();
    if (!results.has(tag)) results.set(tag, find(tag));
    return results.get(tag) as Result;
  };
}

/** A tag with its likely script and region, if it is well formed. */
export const fullLocale: (tag: string | undefined) => Intl.Locale | undefined = cached((tag) => {
  try {
    return new Intl.Locale(tag.trim().replaceAll('_', '-')).maximize();
  } catch {
    return undefined;
  }
});

/** The tag for a formatter, if the engine has data for it. With any other it would use its own. */
export const supportedLocale: (tag: string | undefined) => string | undefined = cached((tag) =>
  fullLocale(tag)
    ? Intl.DateTimeFormat.supportedLocalesOf(tag.trim().replaceAll('_', '-'))[0]
    : undefined,
);

/** The order of a locale's dates in figures, as in `dmy`. */
export const fieldOrder: (tag: string | undefined) => string | undefined = cached((tag) => {
  const locale = supportedLocale(tag);
  if (!locale) return undefined;
  return new Intl.DateTimeFormat(locale, { calendar: 'gregory', timeZone: 'UTC' })
    .formatToParts(0)
    .flatMap(({ type }) => (/^(?:year|month|day)$/.test(type) ? type.charAt(0) : []))
    .join('');
});

const CODES = Intl.supportedValuesOf('currency');

function currencyParts(locale: string, options: Intl.NumberFormatOptions): string[] {
  return new Intl.NumberFormat(locale, { style: 'currency', ...options })
    .formatToParts(1)
    .flatMap(({ type, value }) => (type === 'currency' ? value : []));
}

/** The name of a currency that was replaced by one of the same name has its years. */
function isReplaced(code: string): boolean {
  return /\d{4}/.test(new Intl.DisplayNames('en', { type: 'currency' }).of(code) ?? '');
}

/** Each symbol with its currency, but for those that several share. */
function bySymbol(codes: string[], symbolsOf: (code: string) => string[]): Map<string, string> {
  const owners = new Map<string, string[]>();
  for (const code of codes)
    for (const printed of symbolsOf(code)) {
      const symbol = printed.normalize('NFKC').replace(/\p{Cf}|\.\p{Cf}*$/gu, '');
      owners.set(symbol, [...(owners.get(symbol) ?? []), code]);
    }
  return new Map(
    [...owners].flatMap(([symbol, all]): [string, string][] => {
      const [code, rival] = all.length > 1 ? all.filter((each) => !isReplaced(each)) : all;
      return code && !rival ? [[symbol, code]] : [];
    }),
  );
}

/** How a locale prints the currency of its own country, without a final dot. */
export const localSymbols: (tag: string | undefined) => Map<string, string> = cached((tag) => {
  const [locale, region] = [supportedLocale(tag), fullLocale(tag)?.region];
  if (!locale || !region) return new Map();
  return bySymbol(
    CODES.filter((code) => code.startsWith(region)),
    (currency) => currencyParts(locale, { currency }),
  );
});

let signs: Map<string, string> | undefined;

/** The currency that a sign such as ₸ or ₾ stands for everywhere. */
export function currencyOfSign(sign: string): string | undefined {
  signs ??= bySymbol(CODES, (currency) =>
    currencyParts('en', { currency, currencyDisplay: 'narrowSymbol' }),
  );
  return signs.get(sign);
}
