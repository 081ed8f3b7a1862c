// Where a control leads, and what that address says.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { ownPart } from '../../shared/harmful-controls.ts';
import { anyOf, oneOf } from '../../shared/words.ts';
import { memoize } from '../text/memoize.ts';
import type { PageText } from '../text/page-text.ts';
import { countUnknownWords } from './document-words.ts';

const { bills, links } = PAGE_WORDS;
const HANDLER_ADDRESS =
  /(?:location(?:\.href)?\s*=|(?:location\.assign|open)\()\s*(['"])([^'"]+)\1\s*(?:[,;)]|$)/;

/** The words of an address after its host. With `from`, those that it does not share with that one. */
export function addressWords({ url }: { url?: string }, from?: string): string {
  return wordsOf(url && from ? ownPart(url, from) : (url?.replace(/^\w+:\/\/[^/]+/, '') ?? ''));
}

/** An address without its ids. */
export function addressShape(url: string): string {
  const { origin, pathname, search } = new URL(url);
  return origin + (pathname + search).replace(/[\w-]+/g, (part) => (/\d/.test(part) ? '*' : part));
}

/** A page that was fetched has no address of its own, and never changes. */
const baseOfFetched = memoize((document: Document, url: string): string => {
  const declared = document.querySelector('base[href]')?.getAttribute('href') ?? '';
  return URL.parse(declared, url)?.href ?? url;
});

export function addressOf(pageText: PageText, element: Element): string | undefined {
  const href = element.getAttribute('href') ?? '';
  const handler = `${element.getAttribute('onclick') ?? ''};${/^javascript:/i.test(href) ? href : ''}`;
  const given = [HANDLER_ADDRESS.exec(handler)?.[2], href, element.getAttribute('data-href')];
  // A bare "#" or "#details" stays on the page, but "#/orders/7" is a page of an application.
  return given
    .map((address) =>
      /^#(?![/!])/.test(address ?? '') ? undefined : resolveUrl(pageText, element, address),
    )
    .find(Boolean);
}

export function resolveUrl(
  pageText: PageText,
  element: Element,
  address: string | null | undefined,
): string | undefined {
  if (!address?.trim()) return undefined;
  const { ownerDocument } = element;
  const base = ownerDocument.defaultView
    ? ownerDocument.baseURI
    : baseOfFetched(ownerDocument, pageText.url);
  const url = URL.parse(address, base);
  return url && /^https?:$/.test(url.protocol) ? url.href : undefined;
}

/** How programmers name a document or the way to one, whatever language the site speaks. */
const DOCUMENT_NAMES = 'doc(s), dl, image, attachments, files, media';
const PLUMBING = 'api, rest, v, app, web, my, index, php, aspx, ashx, jsp, html, true, inline';
const OF_DOCUMENT = anyOf(
  DOCUMENT_NAMES,
  bills.invoices,
  bills.receipts,
  links.documents,
  links.copies,
  links.download,
  'pdf',
);
const BESIDE_DOCUMENT = oneOf(DOCUMENT_NAMES, PLUMBING);

/** It names one document and has no other word, so nothing in it can be a thing to do. */
export function isDocumentAddress(url: string, from: string): boolean {
  const [{ origin, pathname, searchParams, hash }, here] = [new URL(url), new URL(from)];
  const parts = [...pathname.split('/'), ...searchParams.values(), ...hash.split('/')];
  const shared = new Set(here.pathname.split('/'));
  const isId = (part: string): boolean => /\d/.test(part) && !/[a-z]{4}[-_]/.test(part);
  const flags = [...searchParams].filter(([, value]) => value.length < 2).map(([name]) => name);
  const names = [...parts.filter((part) => !isId(part) && !shared.has(part)), ...flags].map(
    wordsOf,
  );
  const others = names
    .flatMap((name) => name.split(' '))
    .filter((word) => !BESIDE_DOCUMENT.test(word));
  return (
    origin === here.origin &&
    parts.some(isId) &&
    names.some((name) => OF_DOCUMENT.test(name)) &&
    countUnknownWords(others.join(' ')) === 0
  );
}
