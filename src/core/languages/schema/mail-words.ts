import type { WordList } from './word-list.ts';

/** What a mail's subject calls it, and how mail programs forward it. */
export interface MailWords {
  subjects: {
    /** These three also serve for a file's name. */
    invoice: WordList;
    refund: WordList;
    receipt: WordList;
    /** An order, a trip, a payment or whatever else a receipt may be sent for. */
    purchase: WordList;
    /** No bill, even beside the word for one: a quote, a reminder, a failed or a coming payment, income. */
    noBill: WordList;
    /** No bill, unless it is called one: a parcel's progress, a basket, an offer. */
    news: WordList;
    /** The bill is somewhere else. */
    ready: WordList;
    paymentReceived: WordList;
  };
  /** The labels of the headers that stand above a forwarded mail. */
  headers: {
    from: WordList;
    date: WordList;
    subject: WordList;
    other: WordList;
    /** Before the colon in the subject of a forward or a reply. */
    prefixes: WordList;
  };
}
