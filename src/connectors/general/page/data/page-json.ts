// The lists in all the JSON that the page has been given, in its markup or in replies.

import { MAX_REPLY_LENGTH, takeJsonReplies } from '../../../../kit/index.ts';
import { findJsonLists, type JsonList } from './json-lists.ts';

/** Next.js, Nuxt and most others use a script element, and Inertia an attribute. */
const EMBEDDED = 'script[type="application/json"], [data-page^="{"]';
const MAX_EMBEDDED = 20;
/** The oldest replies are forgotten beyond this many fields, which bounds the time of a look. */
const MAX_FIELDS = 300_000;

const seen = new WeakSet<Element>();
let lists: JsonList[] = [];

/** The oldest first. It is the same array for as long as nothing new has come. */
export function jsonListsOf(document: Document): JsonList[] {
  // An element that is still being parsed has only a part of its text.
  const elements = document.readyState === 'loading' ? [] : document.querySelectorAll(EMBEDDED);
  const embedded = [...elements].slice(0, MAX_EMBEDDED).flatMap((element) => {
    if (seen.has(element)) return [];
    seen.add(element);
    return { text: element.getAttribute('data-page') ?? element.textContent, url: document.URL };
  });
  const added = [...embedded, ...takeJsonReplies()]
    .filter(({ text }) => text.length <= MAX_REPLY_LENGTH)
    .flatMap(({ text, url }) => findJsonLists(text, url));
  if (added.length > 0) lists = newest([...lists, ...added]);
  return lists;
}

function newest(all: JsonList[]): JsonList[] {
  let fields = 0;
  const tooOld = all.findLastIndex(({ items, envelope }) => {
    fields += items.reduce((sum, { size }) => sum + size + 1, envelope.size + 1);
    return fields > MAX_FIELDS;
  });
  return all.slice(tooOld + 1);
}
