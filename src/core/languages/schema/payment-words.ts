import type { WordList } from './word-list.ts';

/** What the words of a statement's label or a vendor's name are worth. Each entry is one word. */
export interface PaymentWords {
  names: {
    /** What a bank writes around a name. */
    banking: WordList;
    /** Says nothing of who is meant: an article, a country, "group". A label may leave it out. */
    filler: WordList;
    /** A line of business. Many names share it, but it tells two of one family apart. */
    trades: WordList;
  };
}
