// Patterns over the words of all languages, for a text that has been through `wordsOf`.

import {
  fold,
  PAGE_WORDS,
  UNSPACED,
  type WordList,
  wordPattern,
  wordsOf,
} from '../../../kit/index.ts';

const { amountLabels, bills, messages, signIn } = PAGE_WORDS;

/** What is asked of a pattern. Any `RegExp` is one. */
export interface Pattern extends Pick<RegExp, 'test' | 'exec' | 'source' | typeof Symbol.search> {
  [Symbol.replace](text: string, replacement: string): string;
}

/** Built at its first use, since every page of a sync loads all the patterns and needs few. */
function lazily(sourceOf: () => string): Pattern {
  let pattern: RegExp | undefined;
  const built = (): RegExp => {
    pattern ??= new RegExp(sourceOf());
    return pattern;
  };
  return {
    test: (text) => built().test(text),
    exec: (text) => built().exec(text),
    [Symbol.search]: (text) => text.search(built()),
    [Symbol.replace]: (text, replacement) => text.replace(built(), replacement),
    get source() {
      return built().source;
    },
  };
}

function asWholeWords(pattern: string): string {
  return `(?:^| )(?:${pattern})(?= |$)`;
}

/** Matches a text in which an entry stands as whole words. */
export function anyOf(...lists: WordList[]): Pattern {
  return lazily(() => asWholeWords(wordPattern(...lists)));
}

/** As `anyOf`, for a pattern that is put together from several lists. */
export function anywhere(pattern: string): RegExp {
  return new RegExp(asWholeWords(pattern));
}

/** Matches a text that is one entry and no more. */
export function oneOf(...lists: WordList[]): Pattern {
  return lazily(() => `^${wordPattern(...lists)}$`);
}

/** Entries that overlap can make up a text in many ways, which a longer one would have to try. */
const MAX_LABEL = 120;

/** Matches a text that has only these words, and words with figures in them. */
export function madeOf(...lists: WordList[]): Pattern {
  return lazily(
    () => `^(?=.{0,${MAX_LABEL}}$)(?:(?:${wordPattern(...lists)}|[a-z]*\\d\\w*)(?: |$))+$`,
  );
}

const CHARACTER = new RegExp(`[${UNSPACED}]`, 'gu');
const CHARACTERS_PER_WORD = 3;

/** How many words a text has, or would have if Chinese and Japanese marked theirs. */
export function countWords(words: string): number {
  const characters = words.match(CHARACTER)?.length ?? 0;
  return words.split(' ').length - characters + Math.ceil(characters / CHARACTERS_PER_WORD);
}

/** An entry has at most this many words, or characters of Chinese or Japanese. */
const MAX_PHRASE = 10;

/** Gives a function that lists the words of a text that are no part of any entry. */
export function wordsOutside(...lists: WordList[]): (text: string) => string[] {
  const [starts, whole] = [lazily(() => `^${wordPattern(...lists)}(?= |$)`), oneOf(...lists)];
  return (text) => {
    const words = text.split(' ').filter(Boolean);
    const outside: string[] = [];
    // Entries may overlap, so a word is known if any of them reaches it.
    let reached = 0;
    for (const [index, word] of words.entries()) {
      const ahead = words.slice(index, index + MAX_PHRASE);
      if (starts.test(ahead.join(' '))) {
        const last = ahead.findLastIndex((_, at) => whole.test(ahead.slice(0, at + 1).join(' ')));
        reached = Math.max(reached, index + last + 1);
      }
      if (index >= reached) outside.push(word);
    }
    return outside;
  };
}

/** Whether words are those of a recipe's label, which an earlier release may have spelt otherwise. */
export function isLabel(words: string, label: string | undefined): boolean {
  if (words === label) return true;
  return label !== undefined && /[^ -~]/.test(label) && fold(words) === fold(wordsOf(label));
}

/** Invoices, receipts and orders. */
export const BILL_NAMES: WordList = [bills.invoices, bills.receipts, bills.orders].join();

export const INVOICE: Pattern = anyOf(bills.invoices);
export const PLURAL: Pattern = anyOf(bills.plurals);
export const RECEIPT: Pattern = anyOf(bills.receipts);
/** Says that a page or a list is about bills. */
export const BILLING: Pattern = anyOf(BILL_NAMES, bills.billing);
export const NOT_BILLING: Pattern = anyOf(bills.notBilled);
export const AMOUNT_DUE: Pattern = anyOf(amountLabels.stillDue);

export const EMPTY: Pattern = anyOf(messages.none);
export const FAILURE: Pattern = anyOf(messages.failure);
export const EXPIRED: RegExp = anywhere(
  `${wordPattern(signIn.session)}(?: ${wordPattern(signIn.has)})? ${wordPattern(signIn.expired)}|${wordPattern(signIn.signedOut)}`,
);
