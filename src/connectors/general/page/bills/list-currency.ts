// The currency of amounts that are printed without one.

import { currencyOf, printedPattern, VALUE_WORDS } from '../../../../kit/index.ts';
import type { Box, PageText } from '../text/page-text.ts';

const COMMON_CURRENCY =
  /(?<![A-Za-z])(?:USD|CAD|AUD|NZD|MXN|ARS|CLP|COP|SGD|HKD|EUR|GBP|CHF|BRL|SEK|NOK|DKK|PLN|CZK|JPY|CNY|INR|ZAR)(?![A-Za-z])/g;
const SYMBOL = new RegExp(
  String.raw`R\$|[€£$¥]|\b${printedPattern(VALUE_WORDS.currencies.EUR)}\b`,
  'gi',
);

function currencyNamedIn(
  { locale }: PageText,
  text: string,
  currency?: string,
): string | undefined {
  const named = new Set(
    text.match(COMMON_CURRENCY) ??
      text.match(SYMBOL)?.map((symbol) => currencyOf(symbol, { locale, currency })),
  );
  return named.size === 1 ? [...named][0] : undefined;
}

/** A column's heading may end in any currency's symbol, as "Kwota (zł)" and "金額(円)" do. */
export function currencyOver(
  pageText: PageText,
  heading: string,
  currency?: string,
): string | undefined {
  const symbol = /[([, /]([^\s()[\],/]{1,4})[)\]]?$/.exec(heading)?.[1];
  return (
    currencyNamedIn(pageText, heading, currency) ??
    (symbol && !/^[A-Z]{3}$/.test(symbol)
      ? currencyOf(symbol, { locale: pageText.locale, currency })
      : undefined)
  );
}

/** The one currency that the page names outside its rows, as in "All amounts in CAD". */
export function currencyAround(pageText: PageText, rows: Box[]): string | undefined {
  const [first, last] = [rows[0]?.start ?? 0, rows.at(-1)?.end ?? 0];
  const around = `${pageText.text.slice(0, first)} ${pageText.text.slice(last)}`;
  const country = /\.(ca|au|nz|mx|sg|ar|cl|no|dk)$/.exec(new URL(pageText.url).hostname)?.[1];
  const local =
    country && currencyOf(/no|dk/.test(country) ? 'kr' : '$', { locale: `en-${country}` });
  return (
    currencyNamedIn(pageText, around, local) ??
    local ??
    currencyNamedIn(pageText, pageText.text.match(/R\$|[€£]|CHF/g)?.join(' ') ?? '')
  );
}
