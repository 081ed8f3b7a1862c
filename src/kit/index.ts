// All that a connector may import.

export { readVCard, splitVCards } from '../core/formats/contacts/read-vcard.ts';
export { decodeFileText } from '../core/formats/encoding/text-decoder.ts';
export { isWebPage } from '../core/formats/files/file-kind.ts';
export { textOfMarkup } from '../core/formats/links/bookmark-markup.ts';
export { type Bookmark, bookmarksOf } from '../core/formats/links/bookmarks.ts';
export { type MailKeys, mailRecords } from '../core/formats/mail/mail-records.ts';
export { type Mail, readMail } from '../core/formats/mail/read-mail.ts';
export { fieldLine } from '../core/formats/reader/parsed-records.ts';
export type { WordList } from '../core/languages/schema/word-list.ts';
export type { BillFacts } from '../core/model/account-matching.ts';
export { parseAmount } from '../core/model/amounts.ts';
export { currencyOf } from '../core/model/currencies.ts';
export type { Body } from '../core/model/data-maps.ts';
export {
  type DateOrder,
  detectDateOrder,
  instantAt,
  parseDate,
} from '../core/model/dates.ts';
export { shortDigest } from '../core/model/digest.ts';
export { hostedInvoiceLookup, hostsOfDocument } from '../core/model/hosted-invoices.ts';
export { siteOf } from '../core/model/ids.ts';
export { isPlainObject, type Json, type JsonObject } from '../core/model/json.ts';
export { MAX_LINE, MAX_TEXT } from '../core/model/limits.ts';
export { type Money, minorDigits, sumAmounts } from '../core/model/money.ts';
export type { Notice } from '../core/model/notices.ts';
export { endsRun, isProblem, notice, noticeOf, problem } from '../core/model/notices.ts';
export {
  type Field,
  isStartOnly,
  type ListRecipe,
  type Preview,
  RECIPE_FORMAT,
  revisionOf,
  type SiteRecipe,
  type Survey,
} from '../core/model/recipes.ts';
export type { AccountClues, Coverage, DayRange } from '../core/model/runs.ts';
export { listAddressOf, withoutSession } from '../core/model/session-addresses.ts';
export { clip, fold, plainText, squeeze } from '../core/model/text.ts';
export { printedPattern, wordPattern, wordsOf } from '../core/model/word-patterns.ts';
export type { PaperKind } from '../core/record-types/paper.ts';
export type { Interception, RequestOptions, TextResponse } from '../messaging/worker-api.ts';
export { asksForPerson, isSignInAddress } from './challenges.ts';
export type { UserData, WorkerEvent } from './connector.ts';
export { fromDataUri, toDataUri } from './data-uri.ts';
export type {
  BillEntry,
  FileEntry,
  Harvest,
  PageCopy,
  PaperEntry,
  RecordEntry,
} from './harvest.ts';
export { mayDrawMore, noticesScrolling, scrollToEnd, scrollToTop } from './hidden-tab.ts';
export { lookUpHostedInvoice } from './hosted-invoice.ts';
export { type Fields, fieldsOf, textOf } from './json-fields.ts';
export { MAX_REPLY_LENGTH, takeJsonReplies } from './json-replies.ts';
export * from './languages.ts';
export type { BookmarkNode, Holding, RunContext } from './launcher.ts';
export type { List, ListPage } from './lists.ts';
export { DETECTED_SITE, type Manifest } from './manifest.ts';
export type { Notes } from './notes.ts';
export type { Page, Rows } from './page.ts';
export { copyPage } from './page-copy/copy-page.ts';
export type { Pilot } from './pilot.ts';
export { isRefusal, type Traffic } from './traffic.ts';
