// What a page says of itself: whose it is, who is signed in, and whether it is still loading.

import {
  type AccountClues,
  PAGE_WORDS,
  printedPattern,
  siteOf,
  squeeze,
  wordsOf,
} from '../../../../kit/index.ts';
import { anyOf, BILLING } from '../../shared/words.ts';
import {
  type Box,
  boxAround,
  encloses,
  type PageText,
  selfAndAncestors,
  textOf,
} from '../text/page-text.ts';
import { selectBoxes, selectorOf } from '../text/selectors.ts';

const EMAIL = /(?<![\w.+-])[\w.+-]+@[\w-]+(?:\.[\w-]+)+/g;

const { account, messages } = PAGE_WORDS;
const OF_THE_SITE = new RegExp(`^${printedPattern(account.siteMailboxes)}`, 'i');
const CUSTOMER_NUMBER = new RegExp(
  String.raw`${printedPattern(account.customerNumber)}[\s:#]*([A-Z\d][\dA-Z-]*(?: \d+)*\d)`,
  'i',
);
const GREETED = new RegExp(
  String.raw`^${printedPattern(account.greetings)}[,:]?[ \n](?!${printedPattern(account.notNames)}\b)(\p{Lu}[\p{L}'’.-]*(?: [\p{L}'’.-]+){0,3}?)(?= ?[!,|(]|\.?$)`,
  'mu',
);
const OF_A_PAGE = anyOf(account.pageTitles);
const LOADING = anyOf(messages.loading);

export function vendorOf(pageText: PageText): string {
  const { ownerDocument } = pageText.root.element;
  const declared = ['meta[property="og:site_name"]', 'meta[name="application-name"]']
    .map((selector) =>
      squeeze(ownerDocument.querySelector(selector)?.getAttribute('content') ?? ''),
    )
    .find(Boolean);
  const parts = squeeze(pageText.title).split(/ [-–—|·•:»›] |: /);
  const names = parts.filter(
    (part) => part.length <= 40 && !BILLING.test(wordsOf(part)) && !OF_A_PAGE.test(wordsOf(part)),
  );
  const host = wordsOf(siteOf(pageText.url)).replaceAll(' ', '');
  const inHost = names.find((name) =>
    wordsOf(name)
      .split(' ')
      .some((word) => word.length > 2 && host.includes(word)),
  );
  return (
    declared ?? inHost ?? (parts.length > 1 ? names.at(-1) : undefined) ?? siteOf(pageText.url)
  );
}

/** What a text says in so many words of who is signed in. */
export function cluesIn(text: string): AccountClues {
  return {
    email: text
      .match(EMAIL)
      ?.find((address) => !OF_THE_SITE.test(address))
      ?.toLowerCase(),
    number: CUSTOMER_NUMBER.exec(text)?.[1],
    name: GREETED.exec(text)?.[1]?.replace(/\.$/, ''),
  };
}

function accountIn(text: string): string | undefined {
  const { email, number, name } = cluesIn(text);
  return email ?? number ?? name;
}

/** "Welcome" alone in a heading greets nobody, whatever the next line says. */
function greetingIn(pageText: PageText, text: string): RegExpExecArray | undefined {
  return [...text.matchAll(new RegExp(GREETED, 'gmu'))].find(({ 0: said, index }) => {
    const greeting = boxAround(pageText, { start: index, end: index + 1 });
    return !/[^,:]\n/.test(said) || greeting.end >= index + said.length;
  });
}

/** The places, above the list, where the page names the person's account in so many words. */
export function accountBoxesOf(pageText: PageText, rows: Box[]): Box[] {
  const above = pageText.text.slice(0, rows[0]?.start);
  return [...above.matchAll(EMAIL), CUSTOMER_NUMBER.exec(above), greetingIn(pageText, above)]
    .flatMap((match) =>
      match && accountIn(match[0])
        ? [boxAround(pageText, { start: match.index, end: match.index + match[0].length })]
        : [],
    )
    .filter(
      (box) =>
        !box.element.closest('a[href^="mailto:"], [role="alert"], [role="status"]') &&
        box.end - box.start < 300 &&
        !(rows[0] && encloses(box, rows[0])),
    );
}

export function accountSelectorOf(pageText: PageText, rows: Box[]): string | undefined {
  const [found] = accountBoxesOf(pageText, rows);
  return (
    found && selectorOf(pageText, [found], (box) => accountIn(textOf(pageText, box)) !== undefined)
  );
}

export function accountOf(pageText: PageText, selector: string): string | undefined {
  return selectBoxes(pageText, selector)
    .map((box) => accountIn(textOf(pageText, box)))
    .find(Boolean);
}

export function isLoading(pageText: PageText): boolean {
  const marks = '[aria-busy="true"], [class*="skeleton" i], [class*="spinner" i]';
  return (
    pageText.boxes.some(
      (box) =>
        box.element.matches(marks) &&
        selfAndAncestors(box).every(({ element }) => !element.matches('button:enabled')),
    ) || pageText.text.split('\n').some((line) => line.length < 40 && LOADING.test(wordsOf(line)))
  );
}
