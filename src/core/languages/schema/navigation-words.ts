// The words by which Garner finds its way through an account. They are a part of `PageWords`.

import type { WordList } from './word-list.ts';

/** What the links and tabs of an account say, beside the words for bills themselves. */
export interface NavigationWords {
  /** A part of the account that is about money, and may list bills. */
  money: WordList;
  /** The whole name of the account's front page. */
  home: WordList;
  /** The whole name of a part of the account that may lead on to bills, such as "Settings". */
  hubs: WordList;
  /** Beside a word for bills, says that the link is to something else, as in "Billing address". */
  otherPages: WordList;
  /** Names a page for changing something, such as "Upgrade" or "Move home", which is never opened. */
  changes: WordList;
  /** One of several things that are billed apart: a contract, a line, a home or a company. */
  contracts: WordList;
  /** Chooses one of them, as "Select" does. */
  choose: WordList;
  /** Joins the names of two things, as "and" does. */
  conjunctions: WordList;
  /** Heads the last few bills of a longer list. */
  latest: WordList;
  /** Single words that may stand in a link's name, and change nothing. */
  fillers: WordList;
}

/** What the controls that narrow a list say. */
export interface FilterWords {
  /** Names a menu of statuses or of kinds of document. */
  status: WordList;
  /** A status that is no tab's name by itself, such as "Cancelled". */
  otherStatuses: WordList;
  /** A whole status that reads like an action, as "To pay" does. */
  toPay: WordList;
  /** Lets the person give the dates. */
  customRange: WordList;
  /** Names a menu that hides no bills: the order, the size of a page, a language or a format. */
  display: WordList;
  /** Says that a range of dates is too long. */
  tooLong: WordList;
}
