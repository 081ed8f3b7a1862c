// What a page says of itself: whose it is, who is signed in, and whether it has anything to show.

import { siteOf, squeeze } from '../../kit/index.ts';
import { select, selectorOf } from './selectors.ts';
import { type Box, boxAround, holds, isFurniture, lineage, type Sheet, textOf } from './sheet.ts';
import { anyOf, BILLING, EMPTY, LOADING, wordsOf } from './words.ts';

const EMAIL = /[\w.+-]+@[\w-]+(?:\.[\w-]+)+/g;
const OF_THE_SITE =
  /^(?:info|support|help|hello|contact|service|billing|accounts?|sales|no-?reply|kontakt|kunden|klanten|clientes?|assistenza|soporte|suporte|factur|rechnung|privacy)/i;
const CUSTOMER_NUMBER =
  /(?:(?:customer|client|account) (?:number|no\.?|id)|(?:n°|no|numéro|référence) (?:de )?client|kunden-?(?:nummer|nr\.?)|n(?:úmero|\.?[o°]) de cliente|(?:codice|numero) cliente|klantnummer)[\s:#]*([A-Z\d][\dA-Z-]*(?: \d+)*\d)/i;
const OF_A_PAGE =
  anyOf(`my, your, account, portal, dashboard, overview, history, customer, mon, mes, vos, compte, espace, historique, meine?
  *konto, *portal, ubersicht, mis?, cuenta, area, clientes?, clienti, mie, miei, mijn, overzicht, minhas?, meus?, conta, page`);

export function vendorOf(sheet: Sheet): string {
  const { ownerDocument } = sheet.root.element;
  const declared = ['meta[property="og:site_name"]', 'meta[name="application-name"]']
    .map((selector) =>
      squeeze(ownerDocument.querySelector(selector)?.getAttribute('content') ?? ''),
    )
    .find(Boolean);
  const parts = squeeze(sheet.title).split(/ [-–—|·•:»›] |: /);
  const names = parts.filter(
    (part) => part.length <= 40 && !BILLING.test(wordsOf(part)) && !OF_A_PAGE.test(wordsOf(part)),
  );
  const host = wordsOf(siteOf(sheet.url)).replaceAll(' ', '');
  const inHost = names.find((name) =>
    wordsOf(name)
      .split(' ')
      .some((word) => word.length > 2 && host.includes(word)),
  );
  return declared ?? inHost ?? (parts.length > 1 ? names.at(-1) : undefined) ?? siteOf(sheet.url);
}

function accountIn(text: string): string | undefined {
  const email = text.match(EMAIL)?.find((address) => !OF_THE_SITE.test(address));
  return email?.toLowerCase() ?? CUSTOMER_NUMBER.exec(text)?.[1];
}

/** A selector for the place, above the list, where the page names the person's account. */
export function accountSelectorOf(sheet: Sheet, rows: Box[]): string | undefined {
  const above = sheet.text.slice(0, rows[0]?.start);
  const found = [...above.matchAll(EMAIL), CUSTOMER_NUMBER.exec(above)]
    .flatMap((match) =>
      match && accountIn(match[0])
        ? [boxAround(sheet, { start: match.index, end: match.index + match[0].length })]
        : [],
    )
    .find(
      (box) =>
        !box.element.closest('a[href^="mailto:"], [role="alert"], [role="status"]') &&
        box.end - box.start < 300 &&
        !rows.some((row) => holds(box, row)),
    );
  return found && selectorOf(sheet, [found], (box) => accountIn(textOf(sheet, box)) !== undefined);
}

export function accountOf(sheet: Sheet, selector: string): string | undefined {
  return select(sheet, selector)
    .map((box) => accountIn(textOf(sheet, box)))
    .find(Boolean);
}

/** The page says in so many words that there are no bills. */
export function saysEmpty(sheet: Sheet): boolean {
  return [...sheet.text.matchAll(/^.{8,160}$/gm)].some(({ 0: line, index }) => {
    const words = wordsOf(line).replace(/\b(?:invoice|order|bill|receipt) no\b/g, '');
    return (
      EMPTY.test(words) &&
      words.includes(' ') &&
      BILLING.test(words) &&
      !isFurniture(boxAround(sheet, { start: index, end: index + line.length }))
    );
  });
}

export function isLoading(sheet: Sheet): boolean {
  const marks = '[aria-busy="true"], [class*="skeleton" i], [class*="spinner" i]';
  return (
    sheet.boxes.some(
      (box) =>
        box.element.matches(marks) &&
        lineage(box).every(({ element }) => !element.matches('button:enabled')),
    ) || sheet.text.split('\n').some((line) => line.length < 40 && LOADING.test(wordsOf(line)))
  );
}
