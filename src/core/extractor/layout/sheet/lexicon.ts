// Finds the words of documents in a text, in time that does not grow with the lists.

import { COUNTRIES, DOLLAR_NAMES } from '../../../languages/documents/countries.ts';
import { DOCUMENT_WORDS } from '../../../languages/documents/index.ts';
import { entriesOf } from '../../../languages/schema/word-list.ts';
import { addTo } from '../../../model/arrays.ts';
import { UNSPACED } from '../../../model/text.ts';
import { wordsOf } from '../../../model/word-patterns.ts';
import type { Meaning, Term, Word } from './model.ts';

interface Entry {
  meanings: Set<Meaning>;
  /** What it means in each language that has it. */
  languages: Map<string, Meaning[]>;
  country?: string;
  currency?: string;
  length: number;
}

/** A trie of the entries' letters. It has no spaces, so a spaced or broken word is found too. */
interface Node {
  next: Map<string, Node>;
  entry?: Entry;
}

type Filter = (entry: Omit<Term, 'start' | 'end'>) => boolean;

const ANY_ENDING = '*';
/** A recognised word of this length may have one wrong letter. */
const MIN_MISREAD_LENGTH = 5;
const WORD = new RegExp(
  String.raw`[${UNSPACED}]|[Nn]°|#|(?:(?![${UNSPACED}])[\p{L}\p{M}])+|\d+`,
  'gu',
);
const ASCII_WORD = /#|[A-Za-z]+|\d+/g;
const CHOICE = /\(([^()]*)\)|\{([^{}]*)\}|\[([^[\]]*)\]/;

/** A text's letters and digits alone, in lower case and without accents. */
export function compact(text: string): string {
  return /[^ -~]/.test(text)
    ? wordsOf(text).replaceAll(' ', '')
    : text.toLowerCase().replace(/[^a-z\d]+/g, '');
}

function spellingsOf(entry: string): string[] {
  const match = CHOICE.exec(entry);
  if (!match) return [entry];
  const [whole, optional, either, letters = ''] = match;
  const choices = optional ? ['', ...optional.split('|')] : (either?.split('|') ?? [...letters]);
  return choices.flatMap((choice) => spellingsOf(entry.replace(whole, choice)));
}

function entriesAt(root: Node, list: string): Entry[] {
  return entriesOf(list)
    .flatMap(spellingsOf)
    .map((spelling) => {
      const letters = compact(spelling);
      let node = root;
      for (const letter of spelling.endsWith(ANY_ENDING) ? letters + ANY_ENDING : letters) {
        const next = node.next.get(letter) ?? { next: new Map() };
        node.next.set(letter, next);
        node = next;
      }
      node.entry ??= { meanings: new Set(), languages: new Map(), length: letters.length };
      return node.entry;
    });
}

let trie: Node | undefined;

function buildTrie(): Node {
  const root: Node = { next: new Map() };
  for (const [language, lists] of Object.entries(DOCUMENT_WORDS))
    for (const [meaning, list] of Object.entries(lists))
      for (const entry of entriesAt(root, list)) {
        entry.meanings.add(meaning as Meaning);
        addTo(entry.languages, language, meaning as Meaning);
      }
  for (const [country, { words }] of Object.entries(COUNTRIES))
    for (const entry of entriesAt(root, words)) entry.country = country;
  for (const [currency, names] of Object.entries(DOLLAR_NAMES))
    for (const entry of entriesAt(root, names)) entry.currency = currency;
  return root;
}

export function splitWords(text: string): Word[] {
  const isAscii = !/[^ -~]/.test(text);
  const words: Word[] = [];
  for (const { 0: word, index } of text.matchAll(isAscii ? ASCII_WORD : WORD)) {
    const isNumberSign = word === '#' || word[1] === '°';
    const folded = isNumberSign ? 'no' : isAscii ? word.toLowerCase() : compact(word);
    words.push({ start: index, end: index + word.length, folded });
  }
  return words;
}

/** The longest entry that starts at a word, and the last word that it covers. */
function longestAt(
  root: Node,
  words: Word[],
  first: number,
  applies: Filter,
): [Entry, number] | undefined {
  let found: [Entry, number] | undefined;
  let node: Node | undefined = root;
  for (let at = first; node && at < words.length; at++) {
    for (const letter of words[at]?.folded ?? '') {
      node = node.next.get(letter);
      if (!node) return found;
      const open = node.next.get(ANY_ENDING)?.entry;
      if (open && applies(open)) found = [open, at];
    }
    if (node.entry && applies(node.entry)) found = [node.entry, at];
  }
  return found;
}

function follow(from: Node | undefined, letters: string): Node | undefined {
  let node = from;
  for (const letter of letters) node = node?.next.get(letter);
  return node;
}

/** The labels of sums and dates, which are worth finding even where OCR has damaged them. */
const MENDED: Meaning[] = [
  'total',
  'net',
  'change',
  'rounding',
  'including',
  'invoice',
  'amount',
  'gross',
];

/** The spelling of an entry that differs from a word in one letter, or has one more at its end. */
function mended(root: Node, word: string): string | undefined {
  if (word.length < MIN_MISREAD_LENGTH - 1 || follow(root, word)?.entry) return undefined;
  // A model without "ü" reads it as "ii".
  if (word.includes('ii') && follow(root, word.replace('ii', 'u'))?.entry)
    return word.replace('ii', 'u');
  const first = word.length < MIN_MISREAD_LENGTH ? word.length : 0;
  let node = follow(root, word.slice(0, first));
  for (let at = first; node && at <= word.length; node = node.next.get(word.charAt(at++)))
    for (const [letter, next] of node.next) {
      const meanings = follow(next, word.slice(at + 1))?.entry?.meanings;
      if (meanings && MENDED.some((meaning) => meanings.has(meaning)))
        return word.slice(0, at) + letter + word.slice(at + 1);
    }
  return undefined;
}

/** The entries in a text's words, each the longest at its place. */
export function findTerms(
  printed: Word[],
  mayBeMisread = false,
  applies: Filter = () => true,
): Term[] {
  trie ??= buildTrie();
  const root = trie;
  const words = mayBeMisread
    ? printed.map((word) => ({ ...word, folded: mended(root, word.folded) ?? word.folded }))
    : printed;
  const terms: Term[] = [];
  for (let at = 0; at < words.length; at++) {
    const found = longestAt(root, words, at, applies);
    if (!found) continue;
    const [{ meanings, languages, country, currency, length }, last] = found;
    const [start, end] = [words[at]?.start ?? 0, words[last]?.end ?? 0];
    terms.push({ start, end, meanings, languages, country, currency, length });
    at = last;
  }
  return terms;
}

export function means(term: Term | undefined, ...meanings: Meaning[]): boolean {
  return term !== undefined && meanings.some((meaning) => term.meanings.has(meaning));
}

export function has({ terms }: { terms: Term[] }, ...meanings: Meaning[]): boolean {
  return terms.some((term) => meanings.some((meaning) => term.meanings.has(meaning)));
}
