import { contactsCsvReader } from './contacts/contacts-csv-reader.ts';
import { vCardReader } from './contacts/vcard-reader.ts';
import { documentReader } from './document-reader.ts';
import { bookmarksReader } from './links/bookmarks-reader.ts';
import { linksCsvReader } from './links/links-csv-reader.ts';
import { emlxReader } from './mail/emlx-reader.ts';
import { mailReader } from './mail/mail-reader.ts';
import type { Reader } from './reader/reader.ts';

/** In the order in which to ask them. Mail is first, because it can hold any of the others. */
export const PERSONAL_READERS: Reader[] = [
  mailReader,
  emlxReader,
  documentReader,
  bookmarksReader,
  vCardReader,
  linksCsvReader,
  contactsCsvReader,
];
