// What a page says of itself: whose it is, who is signed in, and whether it is still loading.

import { siteOf, squeeze } from '../../kit/index.ts';
import { select, selectorOf } from './selectors.ts';
import { type Box, boxAround, holds, lineage, type Sheet, textOf } from './sheet.ts';
import { anyOf, BILLING, LOADING, wordsOf } from './words.ts';

const EMAIL = /[\w.+-]+@[\w-]+(?:\.[\w-]+)+/g;
const OF_THE_SITE =
  /^(?:info|support|help|hello|contact|service|billing|accounts?|sales|no-?reply|kontakt|kunden|klanten|clientes?|assistenza|soporte|suporte|factur|rechnung|privacy)/i;
const CUSTOMER_NUMBER =
  /(?:(?:customer|client|account) (?:number|no\.?|id)|(?:n°|no|numéro|référence) (?:de )?client|kunden-?(?:nummer|nr\.?)|n(?:úmero|\.?[o°]) de cliente|(?:codice|numero) cliente|klantnummer)[\s:#]*([A-Z\d][\dA-Z-]*(?: \d+)*\d)/i;
const GREETINGS = `Hello|Hi|Hey|Welcome(?: [Bb]ack)?|Good (?:[Mm]orning|[Aa]fternoon|[Ee]vening)|(?:Signed|Logged) in as|Bonjour|Bonsoir|Bienvenue
Hallo|Willkommen(?: zurück)?|Guten (?:Morgen|Tag|Abend)|Angemeldet als|¡?Hola|¡?Bienvenid[oa]|Buen[oa]s (?:días|tardes|noches)|Ciao|Benvenut[oa]
Buon(?:giorno|asera)|Welkom(?: terug)?|Hoi|Goede(?:morgen|middag|navond)|Olá|Oi|Bem-vind[oa]|Bom dia|Boa (?:tarde|noite)`;
const GREETED = new RegExp(
  String.raw`^(?:${GREETINGS.replaceAll('\n', '|')})[,:]?[ \n](?!(?:Back|To|There|Guest)\b)(\p{Lu}[\p{L}'’.-]*(?: [\p{L}'’.-]+){0,3}?)(?= ?[!,|(]|\.?$)`,
  'mu',
);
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
  return (
    email?.toLowerCase() ??
    CUSTOMER_NUMBER.exec(text)?.[1] ??
    GREETED.exec(text)?.[1]?.replace(/\.$/, '')
  );
}

/** "Welcome" alone in a heading greets nobody, whatever the next line says. */
function greetingIn(sheet: Sheet, text: string): RegExpExecArray | undefined {
  return [...text.matchAll(new RegExp(GREETED, 'gmu'))].find(({ 0: said, index }) => {
    const greeting = boxAround(sheet, { start: index, end: index + 1 });
    return !/[^,:]\n/.test(said) || greeting.end >= index + said.length;
  });
}

/** A selector for the place, above the list, where the page names the person's account. */
export function accountSelectorOf(sheet: Sheet, rows: Box[]): string | undefined {
  const above = sheet.text.slice(0, rows[0]?.start);
  const found = [...above.matchAll(EMAIL), CUSTOMER_NUMBER.exec(above), greetingIn(sheet, above)]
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
